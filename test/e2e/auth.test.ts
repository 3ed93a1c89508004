import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Throttle } from '../../src/access/throttle.ts';
import { client, startServer } from '../support/server.ts';
import { openTestStore } from '../support/store.ts';

const PASSWORD = 'correct horse battery';

const server = await startServer({ trustProxy: 1 });

afterEach(() => vi.spyOn(Date, 'now').mockRestore());

const grant = (fields, headers?, on = server) => client(on.url, '').call('POST', '/oauth/token', fields, headers);
const signIn = (username, password = PASSWORD, from = '192.0.2.1', on = server) =>
  grant({ grant_type: 'password', username, password }, { 'x-forwarded-for': from }, on);
const refresh = ({ refresh_token }) => grant({ grant_type: 'refresh_token', refresh_token });
const as = ({ access_token }) => client(server.url, access_token);
const who = (token) =>
  client(server.url, token)
    .call('GET', '/auth/info')
    .then(({ status, body }) => body.user ?? status);
const skip = (minutes) => vi.spyOn(Date, 'now').mockReturnValue(Date.now() + minutes * 60_000);

async function signedIn(name, rights = { role: 'editor' }) {
  await server.ok('POST', '/users', { name, password: PASSWORD, ...rights });
  return (await signIn(name)).body;
}

async function expectEnded(session) {
  expect([await who(session.access_token), (await refresh(session)).status]).toEqual([401, 401]);
}

describe('users', () => {
  test('act with the rights that they have now, under a name of any letter case', async () => {
    const { access_token } = await signedIn('Ana', { role: 'translator', locales: ['es_mx'] });
    expect(await who(access_token)).toEqual({ name: 'Ana', role: 'translator', locales: ['es-MX'] });
    await server.ok('PUT', '/users/ana', await server.ok('GET', '/users/ANA'));
    await server.ok('PUT', '/users/ana', { role: 'reader' });
    expect(await who(access_token)).toEqual({ name: 'Ana', role: 'reader' });
    expect((await server.ok('GET', '/users')).rows).toContainEqual({
      name: 'Ana',
      role: 'reader',
      createdAt: expect.any(Number),
    });
  });

  test.each([
    [{ name: 'ADMIN' }, '409 There is already a user "admin"'],
    [{ name: 'System' }, "server's own"],
    [{ name: 'a/b' }, '400 A name starts'],
    [{ name: 'a\nb' }, '400 A name starts'],
    [{ password: 'short' }, 'password must NOT have fewer than 8'],
    [{ role: 'owner' }, 'role must be one of'],
    [{ locales: ['es'] }, 'Only a translator'],
    [{ role: 'translator', locales: ['Spanish!'] }, 'must be a locale'],
    [{ role: 'translator', locale: 'es' }, 'locale is not a known property'],
  ])('%j is refused', async (change, message) => {
    expect(
      await server.refusal('POST', '/users', { name: 'new', role: 'editor', password: PASSWORD, ...change }),
    ).toContain(message);
  });

  test('a new password ends their sessions', async () => {
    const session = await signedIn('bo');
    await server.ok('PUT', '/users/bo', { password: 'another password' });
    await expectEnded(session);
    expect([(await signIn('bo')).status, (await signIn('BO', 'another password')).status]).toEqual([401, 200]);
  });

  test('deletion ends their sessions, also if the name comes back', async () => {
    const session = await signedIn('cy');
    await server.ok('DELETE', '/users/cy');
    await expectEnded(session);
    await signedIn('cy');
    await expectEnded(session);
  });

  test('change their own password by giving the current one', async () => {
    const session = await signedIn('di', { role: 'reader' });
    const change = (currentPassword) =>
      as(session).call('POST', '/auth/password', { currentPassword, password: 'a new password' });
    expect((await change('a guess')).body.message).toBe('The current password is wrong');
    const { body } = await change(PASSWORD);
    await expectEnded(session);
    expect(await who(body.access_token)).toMatchObject({ name: 'di' });
    expect((await signIn('di', 'a new password')).status).toBe(200);
  });

  test('the last admin stays, also when two are removed at once', async () => {
    const { ok, call, refusal } = await startServer();
    expect(await refusal('DELETE', '/users/admin')).toMatch(/^409 .*last admin/);
    expect(await refusal('PUT', '/users/admin', { role: 'editor' })).toMatch(/^409 .*last admin/);
    await ok('POST', '/users', { name: 'second', role: 'admin', password: PASSWORD });
    const replies = await Promise.all([
      call('DELETE', '/users/admin'),
      call('PUT', '/users/second', { role: 'reader' }),
    ]);
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
  });
});

describe('sessions', () => {
  test('the credentials of the first start work as the Cloud CMS driver sends them, and reach no log', async () => {
    const { baseURL, clientKey, clientSecret, username, password } = JSON.parse(
      readFileSync(join(server.options.data, 'gitana.json'), 'utf8'),
    );
    const path = `/oauth/token?${new URLSearchParams({ grant_type: 'password', username, password })}`;
    const ask = (secret) =>
      client(baseURL).call('POST', path, undefined, { authorization: `Basic ${btoa(`${clientKey}:${secret}`)}` });
    expect((await ask('wrong')).status).toBe(401);
    const { access_token } = (await ask(clientSecret)).body;
    await client(baseURL, 'stale').ok('GET', `/users?access_token=${access_token}`);
    for (const secret of [password, access_token]) expect(JSON.stringify(server.logged)).not.toContain(secret);
  });

  test('signing out ends every token of that session, and no other session', async () => {
    const first = await signedIn('ed');
    const [refreshed, other] = [(await refresh(first)).body, (await signIn('ed')).body];
    await as(refreshed).ok('POST', '/auth/expire');
    for (const session of [first, refreshed]) await expectEnded(session);
    expect(await who(other.access_token)).toMatchObject({ name: 'ed' });
  });

  test('each kind of token works only as itself, and only for its time', async () => {
    const session = await signedIn('flo');
    expect(await who(session.refresh_token)).toBe(401);
    expect((await refresh({ refresh_token: session.access_token })).status).toBe(401);
    expect((await grant({ grant_type: 'one_time_code', code: session.refresh_token })).status).toBe(401);
    skip(25 * 60);
    expect([await who(session.access_token), (await refresh(session)).status]).toEqual([401, 200]);
    skip(30 * 24 * 60);
    await expectEnded(session);
  });

  test('a sign-in code works once, and for 15 minutes', async () => {
    const [code, late] = [await server.dragoman.signInCode(), await server.dragoman.signInCode()];
    expect(await who(code)).toBe(401);
    const replies = await Promise.all([1, 2, 3].map(() => grant(`grant_type=one_time_code&code=${code}`)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
    expect(await who(replies.find(({ status }) => status === 200).body.access_token)).toEqual({
      name: 'admin',
      role: 'admin',
    });
    skip(16);
    expect((await grant({ grant_type: 'one_time_code', code: late })).status).toBe(401);
  });
});

describe('invitations', () => {
  const invite = (name, role = 'editor') => server.ok('POST', '/invitations', { name, role });
  const accept = ({ name, code }, password = PASSWORD) =>
    grant({ grant_type: 'invitation', username: name, code, password });

  test('one sets a password once, and is shown in no list', async () => {
    const invitation = await invite('Ida');
    expect(await server.ok('GET', '/users/ida')).toMatchObject({ invitedUntil: invitation.expiresAt });
    expect(JSON.stringify(await server.ok('GET', '/users'))).not.toMatch(/digest|salt|code/);
    expect((await accept(invitation, 'short')).status).toBe(400);
    expect((await accept({ ...invitation, name: 'admin' })).status).toBe(401);
    const replies = await Promise.all([accept(invitation), accept(invitation)]);
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 401]);
    expect(await who((await signIn('ida')).body.access_token)).toEqual({ name: 'Ida', role: 'editor' });
    expect(await server.ok('GET', '/users/ida')).not.toHaveProperty('invitedUntil');
  });

  test('one ends with a newer one, with a new password, and after 7 days', async () => {
    const first = await invite('jo');
    const second = await server.ok('POST', '/users/jo/invitation');
    expect((await accept(first)).status).toBe(401);
    await server.ok('PUT', '/users/jo', { password: PASSWORD });
    expect((await accept(second)).status).toBe(401);
    const third = await server.ok('POST', '/users/jo/invitation');
    skip(7 * 24 * 60 + 1);
    expect((await accept(third)).status).toBe(401);
  });

  test('a forgotten password works until the link is used, which ends its sessions', async () => {
    const session = await signedIn('kim');
    const invitation = await server.ok('POST', '/users/kim/invitation');
    expect(await who(session.access_token)).toMatchObject({ name: 'kim' });
    expect((await accept(invitation, 'a fresh start')).status).toBe(200);
    await expectEnded(session);
  });

  test('an admin who is only invited cannot be the last one', async () => {
    await invite('lee', 'admin');
    expect(await server.refusal('DELETE', '/users/admin')).toMatch(/^409 .*last admin/);
    await server.ok('DELETE', '/users/lee');
  });
});

test('an API token is shown once, and works until it is revoked', async () => {
  const { token, ...shown } = await server.ok('POST', '/tokens', { name: 'build', role: 'reader' });
  expect(await who(token)).toEqual({ name: 'build', role: 'reader' });
  expect((await server.ok('GET', '/tokens')).rows).toEqual([expect.objectContaining({ name: 'admin' }), shown]);
  expect(await client(server.url, token).refusal('POST', '/auth/expire')).toMatch(/^400 .*API token/);
  await server.ok('DELETE', `/tokens/${shown._doc}`);
  expect(await who(token)).toBe(401);
  expect(await server.refusal('DELETE', `/tokens/${shown._doc}`)).toMatch(/^404/);
});

test('the store holds no password, token or code', async () => {
  const { access_token, refresh_token } = await signedIn('gus');
  const { token } = await server.ok('POST', '/tokens', { name: 'kept', role: 'reader' });
  const code = await server.dragoman.signInCode();
  let stored = '';
  for await (const item of (await openTestStore({ ...server.options, server: false })).snapshot())
    stored += JSON.stringify(item);
  expect(stored).toContain('gus');
  for (const secret of [PASSWORD, access_token, refresh_token, token, code]) expect(stored).not.toContain(secret);
});

describe('failed sign-ins', () => {
  test('stop their own address only, until a new password is set', async () => {
    await signedIn('hal');
    const replies = await Promise.all(Array.from({ length: 14 }, () => signIn('hal', 'wrong', '198.51.100.7')));
    expect(replies.filter(({ status }) => status === 401).length).toBeOneOf([10, 11]);
    // Only the last address was added by the trusted proxy.
    const refused = await signIn('hal', PASSWORD, '192.0.2.99, 198.51.100.7');
    expect(refused.status).toBe(429);
    expect(Number(refused.headers.get('retry-after'))).toSatisfy((seconds) => seconds > 0 && seconds <= 900);
    expect((await signIn('hal', PASSWORD, '192.0.2.50')).status).toBe(200);
    await server.ok('PUT', '/users/hal', { password: 'a fresh start' });
    expect((await signIn('hal', 'a fresh start', '198.51.100.7')).status).toBe(200);
  });

  test('X-Forwarded-For counts for nothing without a trusted proxy', async () => {
    const direct = await startServer();
    await signIn('admin', 'wrong', '198.51.100.7', direct);
    expect(direct.logged.at(-1)).toMatchObject({ path: '/oauth/token', status: 401, address: '127.0.0.1' });
  });

  /** Attempts take turns between two throttles, as between two servers. */
  async function throttled() {
    const store = await openTestStore();
    const throttles = [new Throttle(store), new Throttle(store)];
    return (account, address, isRight) =>
      throttles
        .reverse()[0]
        .attempt({ account, address }, async () => isRight)
        .catch(({ code }) => code);
  }

  test('are counted across servers and an IPv6 network, for 15 minutes', async () => {
    const attempt = await throttled();
    for (let n = 1; n <= 10; n++) expect(await attempt('a', `2001:db8::${n}`, false)).toBe(false);
    expect(await attempt('a', '2001:db8:0:0:1:2:3:4', true)).toBe('rate-limited');
    expect(await attempt('a', '2001:db8:0:1::1', true)).toBe(true);
    skip(16);
    expect(await attempt('a', '2001:db8::1', true)).toBe(true);
  });

  test("from many addresses stop all but the owner's usual ones", async () => {
    const attempt = await throttled();
    await attempt('a', '192.0.2.1', true);
    for (let n = 0; n < 100; n++) await attempt('a', `198.51.100.${n}`, false);
    expect([await attempt('a', '203.0.113.1', true), await attempt('a', '::ffff:192.0.2.1', true)]).toEqual([
      'rate-limited',
      true,
    ]);
  });

  test('for many accounts stop their address', async () => {
    const attempt = await throttled();
    for (let n = 0; n < 100; n++) await attempt(`user ${n}`, '198.51.100.7', false);
    expect(await attempt('one more', '198.51.100.7', true)).toBe('rate-limited');
  });
});
