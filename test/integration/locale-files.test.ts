import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { translated } from '../files/support.ts';
import { needProgram } from '../support/optional.ts';

const run = (app, program, args) => execFileSync(program, args.split(' '), { cwd: app.root, encoding: 'utf8' });

test("Android's resource compiler reads the texts that were translated", async (context) => {
  const aapt = needProgram(context, 'aapt2');
  const source = `<?xml version="1.0" encoding="utf-8"?>
<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
  <string name="app" translatable="false">Tides</string>
  <string name="late">It\\'s \\"late\\" &amp; dark, %1$s</string>
  <string name="wide">" Two  spaces"</string>
  <string name="ask">\\?Who is there</string>
  <string name="name">Use <xliff:g id="app">Tides</xliff:g> now</string>
  <string name="html"><![CDATA[Don\\'t <b>go</b>]]></string>
  <string-array name="days"><item>@string/app</item><item>Monday</item></string-array>
  <plurals name="boats">
    <item quantity="one">%d boat</item>
    <item quantity="other">%d boats</item>
  </plurals>
</resources>`;
  const app = await translated(
    { 'res/values/strings.xml': source, 'AndroidManifest.xml': '<manifest package="org.example.tides"/>' },
    { locales: ['es', 'pl-PL'], files: [{ include: 'res/values-[locale]/*.xml', source: 'res/values/*.xml' }] },
  );
  run(app, aapt, 'compile --dir res -o res.zip');
  run(app, aapt, 'link --manifest AndroidManifest.xml -o app.apk res.zip');
  const dump = run(app, aapt, 'dump resources app.apk');
  const spanish = [`IT'S "LATE" & DARK, %1$s`, ' TWO  SPACES', '?WHO IS THERE', 'USE Tides NOW', "DON'T <b>GO</b>"];
  for (const text of spanish) expect(dump).toContain(`(es) "${text}"`);
  expect(dump).toContain('"MONDAY"');
  expect(dump).toMatch(/\(pl-rPL\) \(plurals\) size=4/);
});

test('Java formats the messages of a translated bundle', async (context) => {
  needProgram(context, 'javac');
  const program = `public class Show {
    public static void main(String[] keys) throws Exception {
      var bundle = new java.util.PropertyResourceBundle(new java.io.FileInputStream("m_es.properties"));
      var out = new java.io.PrintStream(System.out, true, "UTF-8");
      for (var key : keys) out.println(java.text.MessageFormat.format(bundle.getString(key), "Ana"));
    }
  }`;
  const app = await translated(
    { 'm.properties': "a=It''s {0}''s \\\n  caf\\u00e9\nb\\:c : \\ Back\\\\slash = here\n", 'Show.java': program },
    { files: [{ include: 'm_[locale].properties', source: 'm.properties' }] },
  );
  expect(run(app, 'java', 'Show.java a b:c')).toBe("IT'S Ana'S CAFÉ\n BACK\\SLASH = HERE\n");
});
