import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { startServer, TOKEN } from '../support/server.ts';
import { testFolder } from '../support/store.ts';

const ROOT = join(import.meta.dirname, '../..');

const folder = testFolder();
cpSync(join(ROOT, 'fixtures/client'), folder, { recursive: true });
const dragoman = (...args) => runCommand(args, { cwd: folder, env: { DRAGOMAN_TOKEN: TOKEN } });
const save = (name, text) => writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const written = await dragoman('types', 'model.yaml');

test('the compiler accepts right uses of the types, and refuses wrong ones, with no types of Node', () => {
  expect(written).toEqual({ code: 0, stdout: 'wrote dragoman-types.ts\n', stderr: '' });
  const compilerOptions = {
    ...{ strict: true, noEmit: true, module: 'preserve', types: [], allowImportingTsExtensions: true },
    paths: { 'dragoman-cms/client': [join(ROOT, 'src/client/index.ts')] },
  };
  save('tsconfig.json', JSON.stringify({ compilerOptions, files: ['usage.ts'] }));
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', folder], { encoding: 'utf8' });
  expect([stdout, status]).toEqual(['', 0]);
});

test("a server gives the same types as its folder, also in a file with Windows' line ends, until the model changes", async () => {
  const server = await startServer();
  expect(await dragoman('apply', 'model.yaml', '--url', server.url)).toMatchObject({ code: 0 });
  const asSaved = `\uFEFF${read('dragoman-types.ts').replaceAll('\n', '\r\n')}`;
  save('windows.ts', asSaved);
  const check = () => dragoman('types', '--url', server.url, '--out', 'windows.ts', '--check');
  expect(await check()).toMatchObject({ code: 0, stdout: 'windows.ts is up to date\n' });
  await server.defineType('blog:tag', {});
  expect(await check()).toMatchObject({ code: 1, stderr: expect.stringContaining('windows.ts is out of date') });
  expect(read('windows.ts')).toBe(asSaved);
});

test("it needs no secret, and does not replace someone's own file", async () => {
  save('service.yaml', `{ key: mt, type: deepl, providerConfig: { apiKey: "\${UNSET_KEY}" } }`);
  const own = read('usage.ts');
  expect((await dragoman('types', 'service.yaml', '--out', 'usage.ts')).stderr).toContain('was not written by this');
  expect(read('usage.ts')).toBe(own);
});

test('a broken definition is named with its file, and nothing is written', async () => {
  save('broken.yaml', '{ _type: d:type, _qname: my:page, _parent: my:missing }');
  const { code, stderr } = await dragoman('types', 'broken.yaml', '--out', 'broken.ts');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/broken\.yaml.*"my:missing"/)]);
  expect(existsSync(join(folder, 'broken.ts'))).toBe(false);
});
