import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { spawnServer } from '../support/command.ts';
import { B, startServer } from '../support/server.ts';
import { testFolder, testStoreOptions } from '../support/store.ts';

const definition = (rest = {}) => JSON.stringify({ _type: 'd:feature', _qname: 'custom:mine', ...rest });
const exporting = (behaviour) => ({
  'mine/definition.json': definition(),
  'mine/index.ts': `export default ${behaviour}`,
});
const defining = (rest) => ({ 'mine/definition.json': definition(rest) });
const route = (path) => `{routes: [{method: 'GET', path: '${path}', role: 'reader', summary: '', handle() {}}]}`;

function folderWith(files) {
  const folder = testFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test("the guide's example runs from a folder outside any package, with no build step", async () => {
  const guide = readFileSync('docs/reference/writing-features.md', 'utf8');
  for (const file of ['definition.json', 'index.ts'])
    expect(guide).toContain(readFileSync(`fixtures/features/reading-time/${file}`, 'utf8'));
  const folder = testFolder();
  cpSync('fixtures/features', folder, { recursive: true });
  const api = await spawnServer(await testStoreOptions(), ['--features', folder]);

  const create = (body, config = {}) => api.create({ body, _features: { 'custom:reading-time': config } });
  expect((await create('word '.repeat(450))).minutes).toBe(3);
  const quick = await create('word '.repeat(450), { wordsPerMinute: 500 });
  expect(await create('word', { enabled: false })).not.toHaveProperty('minutes');
  expect((await api.ok('GET', `${B}/quick-reads`)).rows).toEqual([quick]);
  // Another copy of the module would have another error class, and make this a 500.
  await expect(create(undefined)).rejects.toThrow(/400 .*needs a body/);
  await api.stop();
});

test('JavaScript with files, records, jobs and definitions of its own', async () => {
  const features = folderWith({
    '_shared/records.js': `export const SEEN = { name: 'custom-seen' };`,
    'README.md': 'A file is no feature.',
    'mine/definition.json': `\ufeff${definition()}`,
    'mine/note.definition.json': JSON.stringify({
      _type: 'd:type',
      _qname: 'custom:note',
      mandatoryFeatures: { 'custom:mine': {} },
    }),
    'mine/index.js': `
      import { Reply } from 'dragoman-cms/feature';
      import { SEEN } from '../_shared/records.js';
      export default {
        collections: [SEEN],
        interceptors: [{ on: ['create'], run({ node, changes }, next) {
          changes.enqueue({ type: 'see', key: node._doc, payload: { title: node.title } });
          return next();
        } }],
        jobs: { see: ({ branch, payload }) => branch.write(async ({ records }) => records.put(SEEN, 'last', payload)) },
        routes: [{ method: 'GET', path: '/seen', role: 'reader', summary: 'The last title',
          handle: async ({ branch }) => new Reply((await branch.store.get(SEEN, 'last')).data.title, {}) }],
      };`,
  });
  const api = await startServer({ features });
  await api.create({ _type: 'custom:note', title: 'Hello' });
  expect((await api.call('GET', `${B}/seen`)).text).toBe('Hello');
});

test.each(['index.js', 'index.mjs', 'index.mts'])('%s in a package of modules shares our classes', async (name) => {
  const features = folderWith({
    'package.json': '{"type": "module"}',
    'mine/definition.json': definition(),
    [`mine/${name}`]: `
      import { DragomanError } from 'dragoman-cms/feature';
      await Promise.resolve();
      export default { interceptors: [{ on: ['create'], run() { throw new DragomanError('conflict', 'No'); } }] };`,
  });
  const api = await startServer({ features });
  expect(await api.refusal('POST', `${B}/nodes`, { _features: { 'custom:mine': {} } })).toBe('409 No');
});

test('a type that builds on a feature which is no longer loaded says so', async () => {
  const first = await startServer({ features: folderWith(defining({ properties: { a: { type: 'string' } } })) });
  await first.defineType('custom:user', { mine: { $ref: 'qname://custom/mine' } });
  await first.dragoman.close();
  const api = await startServer({ ...first.options, features: undefined });
  expect(await api.refusal('POST', `${B}/nodes`, { _type: 'custom:user' })).toMatch(
    /^400 .*custom\/mine" leads nowhere/,
  );
});

test.each([
  [{ 'definition.json': definition() }, /is one feature; give the folder that holds it/],
  [{ 'mine/index.ts': '' }, /mine has no definition.json/],
  [{ 'mine/definition.json': '{\n"a": 1,}' }, /definition.json is not valid JSON: .* line 2/],
  [defining({ _qname: 'mine' }), /needs a _type .* and a _qname/],
  [defining({ _type: 'd:type' }), /must have the _type "d:feature"/],
  [defining({ _qname: 'n:node' }), /Both the server and n:node have the definition n:node/],
  [defining({ _qname: 'f:locale' }), /Both f:locale and f:locale/],
  [defining({ _parent: 'no:such' }), /custom:mine refers to "no:such"/],
  [defining({ requires: 'f:locale' }), /custom:mine is not valid: requires must be array/],
  [defining({ properties: { a: { type: 'text' } } }), /The schema of custom:mine is not valid: properties\/a\/type/],
  [defining({ _parent: 'f:locale', config: { locale: 7 } }), /locale must be string/],
  [defining({ rules: [{ on: 'save', reject: 'No' }] }), /rules\[0\]\/on has "save"/],
  [exporting('{'), /Cannot load .*index.ts/],
  [exporting('undefined'), /must have "export default defineFeature/],
  [exporting('{interceptor: []}'), /interceptor is not a known property/],
  [exporting(`{interceptors: [{on: ['save'], run() {}}]}`), /interceptors\[0\]\/on\[0\] must be one of/],
  [exporting(`{collections: [{name: 'nodes'}]}`), /collections\[0\]\/name must match pattern "\^custom-/],
  [exporting('{jobs: {wake() {}}}'), /Both the server and custom:mine have the job type "wake"/],
  [exporting(route('/nodes/recent')), /GET \/nodes\/recent of custom:mine is taken by the server/],
  [exporting(route('/nodes/:id/audit')), /is taken by f:auditable/],
])('the start fails plainly for %j', async (files, message) => {
  const start = startServer({ data: testFolder(), features: folderWith(files) });
  await expect(start).rejects.toMatchObject({ code: 'invalid', message: expect.stringMatching(message) });
});
