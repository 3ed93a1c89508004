import { cpSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import schema from '../../dragoman.schema.json' with { type: 'json' };
import { writeConfig } from '../../src/files/init.ts';
import { ProjectFolder } from '../../src/files/project-folder.ts';
import { DESCRIPTOR_SCHEMA } from '../../src/services/descriptors/descriptor.ts';
import { builtInProviders } from '../../src/translate/providers/index.ts';
import { runCommand, spawnCommand } from '../support/command.ts';
import { needProgram } from '../support/optional.ts';
import { google, project } from './support.ts';

const run = (app, args, env = {}) => runCommand(args.split(' '), { cwd: app.root, env });
const keyed = (more = {}) => ({
  service: { type: 'google', providerConfig: { apiKey: `\${KEY}`, endpoint: google.endpoint }, ...more },
});

test('init describes what the folder has, by the published schema, and replaces no config', async () => {
  const paths = [
    'locales/en.json',
    'locales/de.json',
    'locales/de-overrides.json',
    'docs/en/a/b.md',
    'docs/pt-BR/a/b.md',
    'mail/hi.en.mjml',
    'po/app.pot',
    'po/fr.po',
    'src/ui/a.json',
    'src/id/a.json',
    'node_modules/x/en.json',
  ];
  const app = project(Object.fromEntries(paths.map((path) => [path, ''])), null);
  expect((await run(app, 'init')).code).toBe(0);
  const config = app.json('dragoman.config.json');
  expect(config).toMatchObject({
    sourceLocale: 'en',
    locales: ['de', 'fr', 'pt-BR'],
    service: { type: 'google', providerConfig: { apiKey: `\${GOOGLE_API_KEY}` } },
    files: [
      'docs/[locale]/**/*.md',
      'locales/[locale].json',
      'mail/*.[locale].mjml',
      { include: 'po/[locale].po', source: 'po/app.pot' },
    ],
  });
  expect(new Ajv().validate(schema, config)).toBe(true);
  expect(await run(app, 'init')).toMatchObject({ code: 1, stderr: expect.stringContaining('exists already') });
});

test('the schema names every built-in service', () => {
  expect(schema.definitions.service.properties.type.enum).toEqual(Object.keys(builtInProviders));
});

test("the schema has a descriptor's settings, with the same rules", () => {
  const rules = (it) =>
    JSON.parse(
      JSON.stringify(it, (key, value) =>
        key === 'description' || (key === 'required' && value.length === 0) ? undefined : value,
      ),
    );
  const { type, retries, fallback, ...ofFiles } = schema.definitions.service.properties;
  const { enabled, fallback: byKey, ...ofServer } = DESCRIPTOR_SCHEMA.properties.configuration.properties;
  expect(rules(ofFiles)).toEqual(rules(ofServer));
});

test.each(Object.keys(builtInProviders))(
  'a dry run needs no variable of the config that init writes for %s',
  async (type) => {
    const app = project({ 'en.json': { a: 'Open' } }, null);
    await writeConfig(new ProjectFolder(app.root), { service: type });
    expect(await app.translate({ mode: 'dry-run' })).toMatchObject({ ok: true, characters: 4 });
  },
);

test('--check and --dry-run need no key and change nothing; the estimate is what is then sent', async () => {
  const app = project({ 'en.json': { a: 'Open the <b>door</b>', b: 'Close', c: 'Close' } }, keyed());
  const before = app.stamp();
  expect(await run(app, 'translate --check')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('missing: es.json "a"'),
  });
  const estimate = JSON.parse((await run(app, 'translate --dry-run --json')).stdout);
  expect([app.stamp(), google.attempts]).toEqual([before, 0]);
  const { code, stdout, stderr } = await run(app, 'translate --json', { KEY: google.apiKey });
  const { length } = google.sent.join('');
  for (const report of [estimate, JSON.parse(stdout)])
    expect(report).toMatchObject({ characters: length, cost: (length * 20) / 1e6 });
  expect([code, stderr]).toEqual([0, 'Translating: 0/3\nTranslating: 3/3\n']);
  expect((await run(app, 'translate --check')).code).toBe(0);
});

test('a failed run exits with 1, names what failed and shows no key', async () => {
  google.fail(401, { message: 'Bad key wrong-secret-key' });
  const { code, stdout, stderr } = await run(project({ 'en.json': { a: 'Open' } }, keyed()), 'translate', {
    KEY: 'wrong-secret-key',
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('failed: es.json "a"')]);
  expect(stdout + stderr).not.toContain('wrong-secret-key');
});

test.each([
  ['SIGINT', 130],
  ['SIGKILL', null],
])('a run that gets %s keeps what it has paid for', async (signal, code) => {
  const page = Array.from({ length: 200 }, (_, at) => `Sentence number ${at}.`).join('\n\n');
  const files = ['[locale].md'];
  const app = project({ 'en.md': page }, { ...keyed({ requestsPerSecond: 0.01 }), files });
  const { child, ended } = spawnCommand(['translate'], { cwd: app.root, env: { KEY: google.apiKey } });
  await expect.poll(() => app.has('dragoman.lock')).toBe(true);
  child.kill(signal);
  expect((await ended).code).toBe(code);
  app.configure({ files });
  await app.translate();
  expect(google.sent).toHaveLength(200);
  expect(app.read('es.md')).toBe(page.toUpperCase());
});

test('the example is extracted, and translated by Apertium', async (context) => {
  needProgram(context, 'apertium');
  const app = project({}, null);
  cpSync(new URL('../../fixtures/app', import.meta.url), app.root, { recursive: true });
  app.edit('dragoman.config.json', 'pseudo', 'apertium');
  expect((await run(app, 'extract --check')).code).toBe(1);
  for (const command of ['extract', 'translate --locale es']) expect((await run(app, command)).code).toBe(0);
  expect(app.json('locales/es.json')).toMatchObject({
    nav: { book: 'Reservar' },
    beds_other: expect.stringContaining('{{count}} camas'),
  });
  expect(app.read('docs/es/packing.md')).toContain('- Un mapa');
});
