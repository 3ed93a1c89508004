/** What can be checked of the Dockerfile without an engine to build it. */
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';
import { ROOT } from './pages.ts';

const read = (name) => readFileSync(join(ROOT, name), 'utf8');
const dockerfile = read('Dockerfile').replaceAll('\\\n', '');

test('the builder is sent exactly what the Dockerfile copies, all of which exists', () => {
  const copied = [...dockerfile.matchAll(/^COPY (?!--from)(.*) \S+$/gm)].flatMap(([, names]) => names.split(' '));
  expect(new Set(read('.dockerignore').match(/(?<=^!).*/gm))).toEqual(new Set(copied));
  expect(copied.filter((name) => !existsSync(join(ROOT, name)))).toEqual([]);
});

test('the health check passes while the server is up, and fails once it is down', async () => {
  const server = await startServer();
  const [program, ...args] = JSON.parse(/^HEALTHCHECK .* CMD (.*)/m.exec(dockerfile)[1]);
  const env = { PATH: process.env.PATH, DRAGOMAN_PORT: new URL(server.url).port };
  const check = async () => (await once(execFile(program, args, { env }), 'close'))[0];
  expect(await check()).toBe(0);
  await server.dragoman.close();
  expect(await check()).toBe(1);
});
