import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { B, startServer, TOKEN } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';

const google = await startGoogle();
afterAll(() => google.stop());
const SECRETS = { MT_KEY: google.apiKey, BUILD_SECRET: 'a-signing-secret-of-some-length' };

async function site(files = {}, options = {}) {
  const [folder, api] = [testFolder(), await startServer(options)];
  cpSync('fixtures/apply/site', folder, { recursive: true });
  const put = (name, text) => writeFileSync(join(folder, name), text);
  for (const [name, text] of Object.entries(files)) put(name, text);
  async function apply(args = [], env = {}) {
    const settings = { ...SECRETS, MT_ENDPOINT: google.endpoint, DRAGOMAN_TOKEN: TOKEN, ...env };
    const result = await runCommand(['apply', folder, '--url', api.url, ...args], { env: settings });
    for (const name of Object.keys(SECRETS))
      if (settings[name]) expect(result.stdout + result.stderr).not.toContain(settings[name]);
    return result;
  }
  const paths = ['/projects/default', '/repositories/default', '/descriptors', `${B}/webhooks`, `${B}/nodes`];
  const state = () => Promise.all(paths.map((path) => api.ok('GET', path)));
  const edit = (name, from, to) => put(name, readFileSync(join(folder, name), 'utf8').replace(from, to));
  return { api, apply, state, edit };
}

test('loads a folder in dependency order, and a second run changes nothing', async () => {
  const { api, apply, state } = await site();
  const empty = await state();
  const dry = await apply(['--dry-run']);
  expect(dry.stdout).toMatch(/^update project \(locales\)\ncreate descriptor spare\ncreate descriptor mt\n/);
  expect(dry.stdout).toMatch(/10 to create, 1 to update, 0 unchanged\n$/);
  expect(await state()).toEqual(empty);

  expect(await apply()).toEqual({
    code: 0,
    stderr: '',
    stdout: dry.stdout.replace('to create', 'created').replace('to update', 'updated'),
  });
  const translating = { type: 'auto-translate', state: { $ne: 'FINISHED' } };
  await expect.poll(async () => (await api.ok('POST', '/jobs/query', translating)).rows).toEqual([]);
  expect(await api.read({ _doc: 'page:home' })).toMatchObject({ status: 'draft', body: `The café costs \${price}.` });
  expect((await api.read({ _doc: 'page:home' }, 'es')).title).toBe('WINTER IS COMING');

  const applied = await state();
  expect((await apply()).stdout).toBe('0 created, 0 updated, 11 unchanged\n');
  expect(await state()).toEqual(applied);
  for (const secret of Object.values(SECRETS)) expect(JSON.stringify(applied)).not.toContain(secret);
});

test('writes what changed: a file, a secret, or the server behind its back', async () => {
  const { api, apply, edit } = await site();
  await apply();
  edit('content/pages.yaml', /body: .*\n/, '');
  await api.save({ _doc: 'page:about' }, { title: 'Changed by hand' });
  const rotated = { MT_KEY: 'another-key-for-the-service' };
  expect((await apply([], rotated)).stdout.split('\n')).toEqual([
    'update descriptor mt (providerConfig)',
    'update node page:home (body, status)',
    'update node page:about (title, status)',
    '0 created, 3 updated, 8 unchanged',
    '',
  ]);
  expect(await api.read({ _doc: 'page:home' })).not.toHaveProperty('body');
  expect((await apply([], rotated)).stdout).toBe('0 created, 0 updated, 11 unchanged\n');
});

test.each([
  ['an unset variable', {}, { MT_KEY: '' }, /services.yaml, item 1: The environment variable MT_KEY is not set/],
  ['a short secret', {}, { BUILD_SECRET: 'too-short' }, /item 3: .*secret must have at least/],
  ['broken YAML', { 'z.yml': `key: a\napiKey: "${SECRETS.MT_KEY}\n` }, {}, /z.yml: It is not valid YAML: .* line 3/],
  ['a node with no name', { 'z.json': '{"_type": "n:node"}' }, {}, /z.json: A node or definition needs a _qname/],
  ['a name used twice', { 'z.json': '{"_qname": "page:home"}' }, {}, /page:home is also in .*pages.yaml, item 1/],
  ['a dangling name', { 'z.yaml': '{_type: d:type, _qname: a:b, _parent: no:such}' }, {}, /refers to "no:such"/],
  ['a bad rule', { 'z.yaml': '{_type: d:feature, _qname: a:b, rules: [{on: save}]}' }, {}, /rules\[0\]\/on has "save"/],
  ['a bad node', { 'z.yaml': '{_qname: a:b, _type: custom:page, title: 4}' }, {}, /z.yaml: .*title must be string/],
  ['a stray file', { 'z.json': '{"title": "A", "body": "B"}' }, {}, /z.json: It is no node .*project \(delivery, /],
  ['a second project', { 'z.yaml': 'delivery: {public: true}' }, {}, /z.yaml: The project is also in /],
  ['a bad descriptor', { 'z.yaml': '{key: other, type: google}' }, {}, /providerConfig\/apiKey is required/],
])('%s is found before anything is written', async (_, files, env, message) => {
  const { apply, state } = await site(files);
  const before = await state();
  expect(await apply([], env)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(await state()).toEqual(before);
});

test('works on a data folder with no server running, and reads files as Windows saves them', async () => {
  const [folder, data] = [testFolder(), testFolder()];
  const text = '\ufeff_qname: page:home\r\nbody: |\r\n  Größe\r\n  zwei\r\n';
  writeFileSync(join(folder, 'HOME.YML'), Buffer.from(text, 'utf16le'));
  expect((await runCommand(['apply', folder, '--data', data])).stdout).toMatch(/^create node page:home\n/);
  expect((await (await startServer({ data })).read({ _doc: 'page:home' })).body).toBe('Größe\nzwei\n');
});

test("applies the project settings of a user's feature, and checks them first", async () => {
  const features = testFolder();
  mkdirSync(join(features, 'shop'));
  writeFileSync(join(features, 'shop/definition.json'), '{"_type": "d:feature", "_qname": "my:shop"}');
  writeFileSync(join(features, 'shop/index.js'), `export default { projectSettings: { vat: { type: 'number' } } };`);
  const { api, apply } = await site({ 'project.yaml': 'vat: high' }, { features });
  expect((await apply(['--dry-run'])).stderr).toMatch(/project.yaml: .*vat must be number/);
  const good = await site({ 'project.yaml': 'vat: 0' }, { features });
  expect((await good.apply()).stdout).toMatch(/^update project \(vat\)/);
  expect(await good.api.ok('GET', '/projects/default')).toMatchObject({ vat: 0 });
  expect(await api.ok('GET', '/projects/default')).not.toHaveProperty('vat');
});

test('a variable may have a default, and $$ keeps it from being one', async () => {
  const hook = { key: 'more', url: `http://127.0.0.1:9/\${UNSET_PATH:-a}/$\${B}`, secret: `\${BUILD_SECRET:-x}` };
  const { api, apply } = await site({ 'z.json': JSON.stringify(hook) });
  expect((await apply()).stderr).toBe('');
  expect((await api.ok('GET', `${B}/webhooks/more`)).url).toBe(`http://127.0.0.1:9/a/\${B}`);
});
