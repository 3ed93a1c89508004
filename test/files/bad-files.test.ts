import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { google, project, translated } from './support.ts';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['a BOM', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', utf16],
  ['UTF-16BE', (text) => utf16(text).swap16()],
])('files with %s read like clean ones, and a target stays as it was saved', async (_, save) => {
  const app = project(
    { 'en.json': save('{"a": "café", "b": "tea"}'), 'de.json': save('{"b": "Tee"}') },
    { locales: ['es', 'de'] },
  );
  app.write('dragoman.config.json', save(`// mine\n${app.read('dragoman.config.json')}`));
  await app.translate();
  expect(app.json('es.json')).toEqual({ a: 'CAFÉ', b: 'TEA' });
  expect(app.bytes('de.json')).toEqual(save('{"a": "[de] café", "b": "Tee"}'));
  app.write('dragoman.lock', save(app.read('dragoman.lock')));
  expect(await app.translate()).toMatchObject({ sent: [], adopted: 0 });
});

test.each([
  ['en.json', '{\n  "a": "x"\n  "b": "y"\n}', 'en.json:3:3: not valid JSON: comma expected'],
  ['en.json', '', 'en.json:1:1'],
  ['en.json', '{"a": "x",\n "a": "y"}', 'en.json:2:2: the key "a" is there twice'],
  ['en.json', Buffer.from('{\n"a": "café"}', 'latin1'), 'en.json:2:10: not UTF-8'],
  ['es.json', '{"a": ', 'es.json:1:7'],
  ['es-overrides.json', '{a}', 'es-overrides.json:1:2'],
  ['en.yml', 'a: b\nc: "d\n', 'en.yml:3:1: not valid YAML'],
  ['es.yml', 'only words\n', 'es.yml:1:1'],
  ['en.po', 'msgid "a"\nmsgstr "b\n', 'en.po:2:8: not valid PO'],
  ['dragoman.lock', '\nnonsense\n', 'dragoman.lock:2:1'],
  ['dragoman.config.json', '{\n"locales" []}', 'dragoman.config.json:2:11'],
])('a broken %s is named with its place, and nothing is sent or written (%#)', async (path, content, message) => {
  const files = { 'en.json': { a: 'One' }, 'en.yml': 'a: One\n', 'en.po': 'msgid "One"\nmsgstr ""\n' };
  const app = await translated(files, { files: ['[locale].{json,yml,po}'] });
  app.write('en.json', { a: 'Two' });
  app.write(path, content);
  const before = [app.stamp(), google.requests];
  await expect(app.translate()).rejects.toThrow(message);
  expect([app.stamp(), google.requests]).toEqual(before);
});

test.each([
  [{ locales: ['../es'] }, '"../es" is not a locale'],
  [{ files: ['../[locale].json'] }, 'outside the project'],
  [{ files: ['a\\..\\..\\[locale].json'] }, 'outside the project'],
  [{ files: ['/tmp/[locale].json'] }, 'outside the project'],
  [{ files: [{ include: '../[locale].json', source: 'en.json' }] }, 'outside the project'],
  [{ files: ['en.json'] }, 'must have [locale]'],
  [{ files: ['no/[locale].json'] }, 'No source file matches no/en.json'],
  [{ locales: ['en-GB'], files: [{ include: '[locale].json', source: 'en-GB.json' }] }, 'already in use'],
  [{ locale: 'es' }, 'locale is not a known property'],
  [{ service: { type: 'deepl' } }, 'apiKey is required'],
  [{ service: { type: 'deepl', providerConfig: { apiKey: `\${MY_KEY}` } } }, 'variable MY_KEY is not set'],
])('the config %j is refused', async (config, message) => {
  const app = project({ 'en.json': { a: 'One' }, 'en-GB.json': { a: 'One' } }, config);
  await expect(app.translate()).rejects.toThrow(message);
});

test('a link that leads out of the project is not followed', async () => {
  const [app, outside] = [project({ 'docs/en/a.md': 'Hi' }, { files: ['docs/[locale]/*.md'] }), project({}, null)];
  symlinkSync(outside.root, join(app.root, 'docs/es'));
  await expect(app.translate()).rejects.toThrow('docs/es/a.md is outside the project');
  expect(readdirSync(outside.root)).toEqual([]);
});

test('a target that is a link to its source does not overwrite it', async () => {
  const app = project({ 'en.json': { a: 'One', b: 'Two' } });
  symlinkSync('en.json', join(app.root, 'es.json'));
  await expect(app.translate()).rejects.toThrow('already in use');
});

test('HTML is read in the code page that it declares, and its translation declares UTF-8', async () => {
  const page = Buffer.from('<meta charset="windows-1252"><p>café</p>', 'latin1');
  const app = await translated({ 'en.html': page }, { files: ['[locale].html'] });
  expect(app.read('es.html')).toBe('<meta charset="utf-8"><p>CAFÉ</p>');
});
