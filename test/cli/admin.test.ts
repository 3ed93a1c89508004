import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { client, startServer } from '../support/server.ts';
import { testFolder } from '../support/store.ts';

const server = await startServer();
const { data } = server.options;

const run = (line, options?) => runCommand([...line.split(' '), '--data', data], options);
const who = (token) =>
  client(server.url, token)
    .call('GET', '/auth/info')
    .then(({ status, body }) => body.user ?? status);
const signIn = async (username, password) =>
  (await server.call('POST', '/oauth/token', { grant_type: 'password', username, password })).body.access_token;

test('manages a user beside a running server', async () => {
  // As PowerShell pipes it.
  const input = Buffer.from('\uFEFFcontraseña larga\r\n', 'utf16le');
  expect(await run('user add ana --role translator --locales es,pt_br', { input })).toMatchObject({
    code: 0,
    stdout: '',
  });
  const first = await signIn('ana', 'contraseña larga');
  expect((await run('user list')).stdout).toBe('NAME   ROLE\nadmin  admin\nana    translator (es, pt-BR)\n');
  await run('user set ana --role editor');
  expect(await who(first)).toEqual({ name: 'ana', role: 'editor' });
  const second = await signIn('ana', (await run('user password ana --generate')).stdout.trim());
  expect([await who(first), await who(second)]).toEqual([401, { name: 'ana', role: 'editor' }]);
  await run('user remove ana');
  expect(await who(second)).toBe(401);
});

test('creates and revokes a token beside a running server', async () => {
  const token = (await run('token create site --role reader')).stdout.trim();
  expect(await who(token)).toEqual({ name: 'site', role: 'reader' });
  const [, id] = /^(\w+) +site +reader/m.exec((await run('token list')).stdout);
  await run(`token revoke ${id}`);
  expect(await who(token)).toBe(401);
});

test('reset-admin replaces the credentials in the data folder', async () => {
  const credentials = () => ({
    ...JSON.parse(readFileSync(join(data, 'gitana.json'), 'utf8')),
    token: readFileSync(join(data, 'admin.token'), 'utf8').trim(),
  });
  const before = credentials();
  await run('user reset-admin');
  const after = credentials();
  expect(after.baseURL).toBe(server.url);
  expect([await who(before.token), await signIn('admin', before.password)]).toEqual([401, undefined]);
  for (const token of [after.token, await signIn('admin', after.password)])
    expect(await who(token)).toMatchObject({ role: 'admin' });
});

test.each([
  ['user add bo --role editor', 'Give the password on standard input'],
  ['user remove admin', 'last admin'],
  ['user password nobody', 'There is no user "nobody"'],
])('%s is refused', async (line, message) => {
  expect(await run(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('a mistyped data folder is refused, and not made', async () => {
  const typo = join(testFolder(), 'dta');
  expect(await runCommand(['user', 'list', '--data', typo])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no Dragoman data'),
  });
  expect(existsSync(typo)).toBe(false);
});
