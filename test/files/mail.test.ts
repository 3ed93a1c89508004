// biome-ignore-all lint/suspicious/noTemplateCurlyInString: `${name}` is part of a message
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { mailProject, mjml } from './mail-support.ts';

const TEXTS = { 'texts/en.json': { hi: 'Hi {name}!' }, 'texts/pl.json': { hi: 'Hej {name}!' } };
const HI = '((t "hi", {"name": "Ann"}))';

test('Kratos gets one file for a mail, which chooses the language', async () => {
  const files = { ...TEXTS, 'texts/de.json': {}, 'texts/pl-overrides.json': {}, 'plain/a.plaintext.gotmpl': `${HI}\n` };
  const settings = { languages: ['pl'], plaintextMailsPath: 'plain', kratosLanguageVariable: '.Lang' };
  const app = mailProject('kratos', { ...files, 'mails/a.mjml': mjml(HI), 'plain/subject.gotmpl': HI }, settings);
  expect((await app.mail()).written).toEqual(['out/a.gotmpl', 'out/a.plaintext.gotmpl', 'out/subject.gotmpl']);
  expect(app.read('out/a.plaintext.gotmpl')).toBe(
    '{{define "en"}}Hi Ann!\n{{end}}{{define "pl"}}Hej Ann!\n{{end}}\n\n' +
      '{{- if eq .Lang "pl" -}}\n{{ template "pl" . }}\n{{- else -}}\n{{ template "en" . }}\n{{- end -}}\n',
  );
  expect(app.read('out/a.gotmpl')).toMatch(/<html lang="en".*Hi Ann!.*<html lang="pl".*Hej Ann!/s);
  expect((await app.mail()).written).toEqual([]);
});

test('Razor gets a file for each language, and with no translations just one', async () => {
  const app = mailProject('razor', { ...TEXTS, 'mails/a.mjml': mjml(HI), 'mails/a.txt.cshtml': HI });
  expect((await app.mail()).written).toEqual(['a', 'a.pl', 'a.txt', 'a.pl.txt'].map((name) => `out/${name}.cshtml`));
  const bare = mailProject('razor', { 'mails/a.mjml': mjml('@Model.Name') }, { translationsPath: undefined });
  expect((await bare.mail()).written).toEqual(['out/a.cshtml']);
  expect(bare.read('out/a.cshtml')).toMatch(/@@media.*>@Model.Name</s);
});

test.each([
  ['((t "a.b"))', { b: 'Nested' }, 'Nested', 'Nested'],
  ["((t 'a'))", 'A & B &copy; 1 < 2', 'A &amp; B &copy; 1 &lt; 2', 'A & B © 1 < 2'],
  ['(( t "a",\n {"x": "a))b", "y": 2} ))', '{x} {{y}} ${y}', 'a))b 2 $2', 'a))b 2 $2'],
  ['((t "a", {"n": 2}))', "{n, plural, one {# day} other {it''s # days}}", "it's 2 days", "it's 2 days"],
  [
    '((t "a", {"url": "{{ .Url }}"}))',
    '<b>Go</b><br><a href="{url}">here</a>',
    '<b>Go</b><br><a href="{{ .Url }}">here</a>',
    'Go\nhere ({{ .Url }})',
  ],
])('%s with %j', async (call, a, html, text) => {
  const app = mailProject('kratos', { 'texts/en.json': { a }, 'mails/a.mjml': mjml(call), 'mails/a.txt': call });
  await app.mail();
  expect(app.read('out/a.gotmpl')).toContain(`>${html}</div>`);
  expect(app.read('out/a.plaintext.gotmpl')).toContain(`"en"}}${text}{{end}}`);
});

test('a translation adds no markup but formatting, and none to an attribute', async () => {
  const app = mailProject('razor', {
    'texts/en.json': { a: '<a href="/a">A</a>' },
    'texts/pl.json': { a: '<a href="/pl"><i>"A"</i></a><a href="/" onclick="x"><script>' },
    'mails/a.mjml': mjml('((t "a"))<img alt="((t "a"))">'),
  });
  expect((await app.mail()).warnings).toEqual([
    'mails/a.mjml:1: <a>, <script> in "a" of texts/pl.json is shown as text',
  ]);
  expect(app.read('out/a.pl.cshtml')).toContain(
    '<a href="/pl"><i>"A"</i></a>&lt;a href="/" onclick="x"&gt;&lt;script&gt;<img alt="&quot;A&quot;&lt;a href=&quot;/',
  );
});

test('every fault is named with its file and line, in includes too, and nothing is written', async () => {
  const app = mailProject('kratos', {
    'texts/en.json': { a: 'A', v: '{who}', p: '{n, plural, other {#}}', bad: '{n, plural, one {' },
    'texts/pl.json': {},
    'mails/a.mjml': '<mjml><mj-body><!-- ((t "old"))\n-->\n<mj-include path="parts/foot" /></mj-body></mjml>',
    'mails/parts/foot.mjml': '<mj-raw>((t "a",\n{}))\n((t "gone"))</mj-raw>',
    'mails/b.txt': '((t "v"))\n((t "p", {"n": "{{ .N }}"}))\n((t "a", {x}))\n{{ print "((t "a"))" }}\n((t "bad"))',
  });
  const { message } = await app.mail().catch((error) => error);
  expect(message.split('\n').sort()).toEqual([
    'mails/b.txt:1: "v" of texts/en.json has {who}, for which the call gives no value',
    expect.stringMatching(/^mails\/b.txt:2: .* needs a fixed value/),
    expect.stringMatching(/^mails\/b.txt:3: a call must be/),
    expect.stringMatching(/^mails\/b.txt:4: "a" stands inside template code/),
    expect.stringMatching(/^mails\/b.txt:5: .* not valid ICU/),
    'mails/parts/foot.mjml:1: texts/pl.json has no "a"; "dragoman translate" fills it in',
    'mails/parts/foot.mjml:3: texts/en.json has no "gone"',
  ]);
  expect(app.has('out')).toBe(false);
});

test.each([
  '@if (a) { ((t "hi")) }',
  '@if (a) { <p>x</p> } else { <br> ((t "hi")) }',
  '@{ Title = "((t "hi"))"; }',
  '@Html.Raw("((t "hi"))")',
  '<text>@foreach (var a in b) { if (a < 1) { <text>x</text> } ((t "hi")) }</text>',
])('Razor would run the text of %s', async (template) => {
  await expect(mailProject('razor', { ...TEXTS, 'mails/a.txt': template }).mail()).rejects.toThrow(
    'inside template code',
  );
});

test.each([
  [
    { 'mails/a.mjml': '<mjml><mj-body>\n<mj-include path="no.mjml"/></mj-body></mjml>' },
    {},
    /a.mjml:2:1: mails\/no.mjml does not/,
  ],
  [{ 'mails/a.mjml': '<mjml><mj-include path="a.mjml"/></mjml>' }, {}, 'includes itself'],
  [{ 'mails/a.txt': HI, 'mails/a.plaintext.gotmpl': HI }, {}, 'would also be made of'],
  [{ 'mails/a.txt': HI }, { outputPath: './mails/' }, 'outputPath must not be'],
  [{ 'mails/a.txt': HI }, { languages: ['fi'] }, 'There is no texts/fi.json'],
  [{ 'mails/a.txt': HI }, { translationsPath: undefined }, 'needs a translationsPath'],
  [{}, { defaultLanguage: undefined }, 'defaultLanguage'],
  [{}, { outputMode: 'erb' }, 'outputMode must be one of'],
  [{}, {}, 'Cannot read mails'],
])('refuses %j with %j', async (files, settings, message) => {
  await expect(mailProject('kratos', { ...TEXTS, ...files }, settings).mail()).rejects.toThrow(message);
});

test('warns of what MJML drops or does not know', async () => {
  const app = mailProject('kratos', {
    ...TEXTS,
    'mails/a.mjml':
      '<mjml><mj-body><mj-section>\n{{ if .A }}<mj-include path="p/c.mjml"/></mj-section></mj-body></mjml>',
    'mails/p/c.mjml': '<mj-column>\n\n<mj-text color="{{ .Color }}" size="1">a</mj-text></mj-column>',
  });
  expect((await app.mail()).warnings).toEqual([
    'mails/p/c.mjml:3: <mj-text>: Attribute size is illegal',
    expect.stringMatching(/^mails\/a.mjml:2: MJML has dropped/),
  ]);
});

test('files from Windows read like others', async () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const app = mailProject('razor', {
    'texts/en.JSON': utf16('{"a": "Żółw", // c\r\n}'),
    'mails/A.MJML':
      '\ufeff<mjml>\r\n<mj-body><mj-include path="p\\b.mjml"/><mj-include path="p/c.html" type="html"/></mj-body></mjml>',
    'mails/p/b.mjml': utf16('<mj-raw>é ((t "a"))</mj-raw>'),
    'mails/p/c.html': '<p>((t "a"))</p>',
  });
  await app.mail();
  expect(app.read('out/A.cshtml')).toMatch(/é Żółw\s*<p>Żółw<\/p>/);
});

test.each([
  ['.mail-translationrc', '{"mailsPath": "mails", "outputPath": "o", "outputMode": "razor"}'],
  ['.mail-translationrc.yml', 'mailsPath: mails\noutputPath: o\noutputMode: razor'],
  ['mail-translation.config.cjs', 'module.exports = {mailsPath: "mails", outputPath: "o", outputMode: "razor"}'],
])('finds the config %s', async (name, text) => {
  const app = mailProject('kratos', { [name]: text, 'mails/a.txt': 'A' });
  app.remove('.mail-translationrc.json');
  expect((await app.mail()).written).toEqual(['o/a.txt.cshtml']);
});

test('the command fails for a missing translation until translate has filled it', async () => {
  const app = mailProject('razor', { 'texts/en.json': TEXTS['texts/en.json'], 'texts/es.json': {}, 'mails/a.txt': HI });
  const mail = () => runCommand(['mail', '-c', '.mail-translationrc.json'], { cwd: app.root });
  expect(await mail()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('mails/a.txt:1: texts/es.json has no'),
  });
  await app.translate();
  expect(await mail()).toMatchObject({ code: 0, stdout: expect.stringContaining('2 written') });
  expect(app.read('out/a.es.txt.cshtml')).toBe('HI Ann!');
});
