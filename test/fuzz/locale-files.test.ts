import { describe, expect, test } from 'vitest';
import { holdsAllLocales, kindOf, openDocument } from '../../src/files/formats/index.ts';
import { decodeFile } from '../../src/files/text-file.ts';
import { fuzz, mutated, unlessRefused } from './mutate.ts';

const unit = (value) => ({ stringUnit: { state: 'translated', value } });
const isWritten = (value) => String(value).startsWith('Tekst');
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

const SAMPLES = {
  'en.json': json({
    door: 'Door',
    nav: { home: 'Home', list: ['One', 2, null] },
    cat_one: 'A cat',
    cat_other: '{{count}} cats',
    rows: [{ id: 'a', text: 'Row' }],
  }),
  'en.yml':
    'en:\n  # Note\n  door: &d Door\n  gate: *d\n  cats:\n    one: "A cat"\n    other: \'%{count} cats\'\n  long: |\n    Two\n    lines\n  list: [One, Two]\n',
  'en.toml':
    '# Note\ndoor = "Door"\nnav.home = \'Home\'\nlist = ["One", "Two"]\n\n[cats]\none = "A cat"\nother = """\nMany cats"""\n',
  'en.arb': json({
    '@@locale': 'en',
    cats: '{n, plural, one{A cat} other{{n} cats}}',
    '@cats': { description: 'Pets', placeholders: { n: { type: 'int' } } },
    door: 'Door',
  }),
  'strings.xml': `<resources xmlns:xliff="urn:oasis:names:tc:xliff:document:1.2">
  <!-- Note -->
  <string name="door">It\\'s <b>open</b>, <xliff:g id="n">%1$s</xliff:g></string>
  <string name="raw"><![CDATA[<i>Raw</i>]]></string>
  <string name="id" translatable="false">@string/door</string>
  <string-array name="list"><item>One</item><item>"Two  "</item></string-array>
  <plurals name="cats">
    <item quantity="one">A cat</item>
    <item quantity="other">%d cats</item>
  </plurals>
</resources>
`,
  'en.strings': '/* Note */\n"door" = "The \\"door\\"\\n";\n// More\ngate = "Gate \\U00e9 %@";\n"alone";\n',
  'en.properties': "# Note\ndoor = It''s {0}\ngate:Caf\\u00e9 \\\n   gate\nwith\\ space Word\nempty=\n",
  'en.resx': `<root>
  <resheader name="version"><value>2.0</value></resheader>
  <data name="door" xml:space="preserve"><value>Door &amp; {0}</value><comment>Note</comment></data>
  <data name="size" type="System.Int32"><value>1</value></data>
  <data name="empty"><value /></data>
</root>
`,
  'en.po': `msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"

#. Note
#, fuzzy, c-format
msgctxt "menu"
msgid "Door %s"
msgstr "Gate %s"

msgid "A cat"
msgid_plural "%d cats"
msgstr[0] "One"
msgstr[1] ""
"Many"

#~ msgid "Old"
#~ msgstr "Gone"
`,
  'Localizable.xcstrings': json({
    sourceLanguage: 'en',
    strings: {
      Door: { comment: 'Note', localizations: { pl: unit('Drzwi') } },
      cats: { localizations: { en: { variations: { plural: { one: unit('A cat'), other: unit('%lld cats') } } } } },
    },
    version: '1.0',
  }),
};

describe.each(Object.entries(SAMPLES))('%s', (path, sample) => {
  const isOneFile = holdsAllLocales(kindOf(path));
  const read = (text) => (text === undefined ? undefined : decodeFile(path, Buffer.from(text)));
  const open = (source, target) =>
    openDocument(kindOf(path), {
      source: read(isOneFile ? (target ?? source) : source),
      target: read(isOneFile ? (target ?? source) : target),
      from: 'en',
      to: 'pl',
      configLocale: 'pl',
      isGenerated: () => false,
    });

  /** Unless the pair is refused, the target that is written for it can be read, and has each text in its place. */
  async function writesWhatItReads(source, target) {
    const values = new Map();
    const written = await unlessRefused(() => {
      const document = open(source, target);
      for (const [at, { key, name, source: value, fixed, isData }] of document.messages.entries()) {
        const isText = typeof value === 'string' && value && !isData && !name.endsWith('.id');
        values.set(key, fixed ?? (isText ? `Tekst ${at}` : value));
      }
      return document.write(values);
    });
    if (written === undefined) return false;
    const texts = [...values.values()].filter(isWritten);
    if (texts.length === 0) return false;
    // Mending a list can change its items' keys from positions to ids, so the texts are compared in order.
    const { messages, existing } = open(source, written);
    const found = messages.map(({ key }) => existing.get(key)).filter(isWritten);
    expect(found, written).toEqual(texts);
    return true;
  }

  test('a damaged source is refused, or gives a sound target', async () => {
    expect(await fuzz(mutated(sample), (source) => writesWhatItReads(source))).toBeGreaterThan(0);
  });

  if (isOneFile) return;
  test('a damaged target is refused, or is mended', async () => {
    expect(await fuzz(mutated(sample), (target) => writesWhatItReads(sample, target))).toBeGreaterThan(0);
  });
});
