import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { findProgram } from '../support/optional.ts';
import { google, translated } from './support.ts';

const PO = { files: ['[locale].po'] };
const header = (language, forms) => `msgid ""
msgstr ""
"Language: ${language}\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: ${forms}\\n"
`;
const SOURCE = `${header('en', 'nplurals=2; plural=(n != 1);')}
#. On a door
#: app.c:1
msgctxt "verb"
msgid "Open"
msgstr ""

msgid "greeting.key"
msgstr "Say \\"hi\\""

#, c-format
msgid "%d file"
msgid_plural "%d files"
msgstr[0] ""
msgstr[1] ""
`;

test("a new target gets its language's header and plural forms", async () => {
  google.replace('3 files', '3 pliki');
  google.replace('5 files', '5 plików');
  const app = await translated({ 'en.po': SOURCE }, { ...PO, locales: ['pl', 'ja', 'pt-BR'] });
  expect(app.read('pl.po')).toMatch(/"Language: pl\\n"[\s\S]*"Plural-Forms: nplurals=3; plural=/);
  expect(app.read('pl.po')).toContain('#. On a door\n#: app.c:1\nmsgctxt "verb"\nmsgid "Open"\nmsgstr "[pl] Open"\n');
  expect(app.read('pl.po')).toContain('msgstr "[pl] Say \\"hi\\""');
  expect(app.read('pl.po')).toContain('msgstr[0] "[pl] %d file"\nmsgstr[1] "%d pliki"\nmsgstr[2] "%d plików"\n');
  expect(app.read('ja.po')).toMatch(/msgid_plural "%d files"\nmsgstr\[0\] "[^"]*"\n$/);
  expect(app.read('pt-BR.po')).toContain('"Language: pt_BR\\n"');
  expect(google.sent.join()).not.toContain('greeting');
  expect((await app.translate()).written).toEqual([]);
  // gettext's own check, where it is installed.
  if (findProgram('msgfmt'))
    for (const name of ['pl', 'ja']) execFileSync('msgfmt', ['-c', `${name}.po`], { cwd: app.root, stdio: 'pipe' });
});

test('an existing target keeps its header, comments, wrapping and obsolete entries; fuzzy ones are translated', async () => {
  const own = header('es', 'nplurals=3; plural=n == 1 ? 0 : n != 0 && n % 1000000 == 0 ? 1 : 2;');
  const kept = '\n# checked\nmsgctxt "verb"\nmsgid "Open"\nmsgstr ""\n"Ab"\n"rir"\n';
  const fuzzy = '\n#, fuzzy, c-format\n#| msgid "%d doc"\nmsgid "%d file"\nmsgid_plural "%d files"\nmsgstr[0] "x"\n';
  const obsolete = '\n#~ msgid "Old"\n#~ msgstr "Viejo"\n';
  const app = await translated(
    { 'en.po': SOURCE, 'es.po': `${own}${kept}\nmsgid "Gone"\nmsgstr "Ido"\n${fuzzy}${obsolete}` },
    PO,
  );
  expect(app.read('es.po')).toBe(`${own}${kept}
msgid "greeting.key"
msgstr "SAY \\"HI\\""

msgid "Gone"
msgstr "Ido"

#, c-format
msgid "%d file"
msgid_plural "%d files"
msgstr[0] "%d FILE"
msgstr[1] "%d FILES"
msgstr[2] "%d FILES"
${obsolete}`);
});

test('a template can be the source, and a declared code page is read', async () => {
  const template = `#, fuzzy\n${header('', 'nplurals=INTEGER; plural=EXPRESSION;').replace('UTF-8', 'ISO-8859-1')}\nmsgid "café"\nmsgstr ""\n`;
  const app = await translated(
    { 'app.pot': Buffer.from(template, 'latin1') },
    { files: [{ include: '[locale].po', source: 'app.pot' }] },
  );
  expect(app.read('es.po')).toBe(`${header('es', 'nplurals=2; plural=(n != 1);')}\nmsgid "café"\nmsgstr "CAFÉ"\n`);
});

test.each([
  ['#, c-format fuzzy\n', '#, c-format\n', 'DOOR'],
  ['#, fuzzy c-format\n', '#, c-format\n', 'DOOR'],
  ['#,\tfuzzy\n', '', 'DOOR'],
  ['#, fuzzy\n#, range: 1..5, fuzzy\n', '#, range: 1..5\n', 'DOOR'],
  ['#, not-fuzzy\n', '#, not-fuzzy\n', 'Puerta'],
])('the flags %j become %j, and the next run writes nothing', async (before, after, text) => {
  const file = (flags, target) =>
    `${header('es', 'nplurals=2; plural=(n != 1);')}\n${flags}msgid "Door"\nmsgstr "${target}"\n`;
  const app = await translated({ 'en.po': 'msgid "Door"\nmsgstr ""\n', 'es.po': file(before, 'Puerta') }, PO);
  expect(app.read('es.po')).toBe(file(after, text));
  expect(await app.translate()).toMatchObject({ ok: true, sent: [], written: [] });
});
