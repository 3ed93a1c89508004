import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { spawnServer } from '../support/command.ts';
import { needProgram } from '../support/optional.ts';
import { B } from '../support/server.ts';
import { testFolder } from '../support/store.ts';

const WELCOME = { _doc: 'sample:welcome' };

/** Runs the curl line of the greeting in a shell, as it is printed. */
async function pasteCurl({ output }) {
  await expect.poll(() => output.stdout).toMatch(/curl .*\n/);
  const { stdout } = await promisify(execFile)('sh', ['-c', /curl .*/.exec(output.stdout)[0]]);
  return JSON.parse(stdout);
}

const pseudoByLocale = async (server) =>
  Object.fromEntries((await server.status(WELCOME)).map(({ locale, pseudo }) => [locale, pseudo]));

const allNodes = async (server) => (await server.ok('POST', `${B}/nodes/query`)).rows;

test('with Apertium, the printed curl line gives real Spanish, whatever the data folder is called', async (context) => {
  needProgram(context, 'curl');
  needProgram(context, 'apertium');
  const server = await spawnServer({ data: join(testFolder(), "Ana's $HOME data") }, ['--sample']);
  const { title, body } = await pasteCurl(server);
  expect(title).toBe('La casa roja');
  expect(body).toContain('La casa <b>roja</b>');
  expect(await pseudoByLocale(server)).toMatchObject({ es: false });
  await server.stop();
});

test('without Apertium, it gives pseudo-localization that says so', async (context) => {
  needProgram(context, 'curl');
  const server = await spawnServer({ data: testFolder() }, ['--sample'], { PATH: testFolder() });
  expect((await pasteCurl(server)).title).toMatch(/^⟦pseudo es: /);
  expect(await pseudoByLocale(server)).toEqual({ es: true, de: true, zh: true });
  await server.stop();
});

test('it has a page that is published in every locale, with a newer draft', async () => {
  const server = await spawnServer({ data: testFolder() }, ['--sample'], { PATH: testFolder() });
  const { state, locales } = await server.ok('GET', `${B}/nodes/sample:museum/publication`);
  expect([state, Object.keys(locales).sort()]).toEqual(['changed', ['de', 'en', 'es', 'zh']]);
  const page = await server.ok('GET', '/delivery/default/resolve?path=/en/the-museum');
  expect([page.body, Object.keys(page._alternates).length]).toEqual(['<p>The museum opens at ten.</p>', 4]);
  await server.stop();
});

test('a second start adds nothing, and undoes nothing', async () => {
  const store = { data: testFolder() };
  const first = await spawnServer(store, ['--sample']);
  await first.ok('DELETE', `${B}/nodes/${WELCOME._doc}`);
  await first.ok('PUT', '/projects/default', { locales: ['fr'] });
  const before = await allNodes(first);
  await first.stop();

  const second = await spawnServer(store, ['--sample']);
  expect(await allNodes(second)).toEqual(before);
  expect((await second.ok('GET', '/projects/default')).locales).toEqual(['fr']);
  expect((await second.ok('GET', '/descriptors')).rows).toMatchObject([{ key: 'sample' }]);
  await second.stop();
});
