import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runCommand, spawnServer } from '../support/command.ts';
import { needProgram } from '../support/optional.ts';
import { B, client, master } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder } from '../support/store.ts';

async function translating(store) {
  const [server, google] = await Promise.all([spawnServer(store), startGoogle()]);
  onTestFinished(google.stop);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  google.hold();
  return { server, google };
}

test('prints a link that signs the admin in, and takes settings from the environment', async () => {
  const env = {
    DRAGOMAN_SIGN_IN_LINK: '1',
    DRAGOMAN_CORS_ORIGINS: 'https://a.example, https://b.example',
    DRAGOMAN_TRUST_PROXY: 'loopback',
  };
  const server = await spawnServer({ data: testFolder() }, [], env);
  const [, code] = server.output.stdout.match(`${server.url}/#/sign-in/(\\S+)`);
  const from = { origin: 'https://b.example', 'x-forwarded-for': '192.0.2.7' };
  const { body, headers } = await client(server.url, '').call(
    'POST',
    `/oauth/token?grant_type=one_time_code&code=${code}`,
    undefined,
    from,
  );
  expect(headers.get('access-control-allow-origin')).toBe('https://b.example');
  await client(server.url, body.access_token).ok('GET', '/users');
  const { stderr } = await server.stop();
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { path: '/oauth/token', status: 200, address: '192.0.2.7', requestId: headers.get('x-request-id') },
    { msg: 'Stopping', signal: 'SIGTERM' },
  ]);
  expect(stderr).not.toContain(code);
});

test('says plainly why it cannot start', async () => {
  const [data, other] = [testFolder(), testFolder()];
  const server = await spawnServer({ data });
  expect(server.output.stdout).not.toContain('sign-in');
  writeFileSync(join(other, 'file'), '');
  for (const [args, message] of [
    [['--data', data], 'in use by another Dragoman server'],
    [['--data', other, '--port', new URL(server.url).port], 'it is already in use'],
    [['--data', join(other, 'file', 'data')], 'Cannot use the data folder'],
    [['--data', other, '--trust-proxy', 'true'], '--trust-proxy takes'],
  ]) {
    const { code, stderr } = await runCommand(['serve', '--port', '0', ...args]);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(`^dragoman: .*${message}.*\n$`) });
  }
  await server.stop();
});

describe('stopping', () => {
  test('SIGTERM lets an open request and its job end', async () => {
    const { server, google } = await translating({ data: testFolder() });
    const saving = server.create(master({ title: 'Hello' }));
    await expect.poll(() => google.requests).toBe(1);
    const stopped = server.stop();
    await expect.poll(() => server.output.stderr).toContain('Stopping');
    google.release();
    expect(await saving).toMatchObject({ title: 'Hello' });
    expect([(await stopped).code, google.abandoned]).toEqual([0, 0]);
  });

  test.each([
    ['SIGTERM', 0],
    ['SIGKILL', null],
  ])('a job that %s interrupts resumes at the next start', async (signal, code) => {
    const store = { data: testFolder() };
    const { server, google } = await translating(store);
    const node = await server.create(master({ title: 'Hello' }), '');
    await expect.poll(() => google.requests).toBe(1);
    expect(await server.stop(signal)).toMatchObject({ code });
    google.release();
    const next = await spawnServer(store);
    await expect.poll(() => next.translations(node)).toMatchObject([{ title: 'HELLO' }]);
    await next.stop();
  });
});

test('a disk that takes no more gives 503 for writes, and the server recovers by itself', async (context) => {
  needProgram(context, 'prlimit');
  const data = testFolder();
  const { server, google } = await translating({ data });
  const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`]);
  const node = await server.create(master({ title: 'Hello' }), '');
  await expect.poll(() => google.requests).toBe(1);
  const user = { username: 'ana', password: 'correct horse' };
  await server.ok('POST', '/users', { name: user.username, password: user.password, role: 'reader' });
  limitFiles(statSync(join(data, 'dragoman.db-wal')).size);
  google.release();
  expect(await server.refusal('POST', `${B}/nodes`, { title: 'Refused' })).toMatch(/^503 The embedded database/);
  const { access_token } = await server.ok('POST', '/oauth/token', { grant_type: 'password', ...user });
  expect(await server.ok('GET', `${B}/nodes/${node._doc}?access_token=${access_token}`)).toMatchObject({
    title: 'Hello',
  });
  expect(await server.read(node)).toMatchObject({ title: 'Hello' });
  await expect.poll(() => server.output.stderr).toMatch(/"status":503.*The embedded database/);
  await expect.poll(() => server.output.stderr).toContain('Background work is held up');
  limitFiles('unlimited');
  await server.create({ title: 'Stored' });
  await expect.poll(() => server.read(node, 'es')).toMatchObject({ title: 'HELLO' });
  expect((await server.ok('POST', `${B}/nodes/query`, { title: 'Refused' })).rows).toEqual([]);
  await server.stop();
});
