import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { B, client, startServer } from '../support/server.ts';
import { openTestStore } from '../support/store.ts';
import { startTranslating } from '../support/translating.ts';

const KEY = Buffer.from('the key that signs each webhook call');
const SECRET = `whsec_${KEY.toString('base64')}`;

const receivers = new Map();
const server = createServer(async (request, response) => {
  const raw = Buffer.concat(await request.toArray()).toString();
  const receiver = receivers.get(request.url);
  receiver.calls.push({ raw, headers: request.headers, ...JSON.parse(raw) });
  if (receiver.status) response.writeHead(receiver.status, receiver.headers).end(`It echoes ${SECRET}`);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => void server.close().closeAllConnections());
const api = await startTranslating();

const openCalls = async (target) =>
  (await target.ok('POST', '/jobs/query', { type: 'webhook', state: { $ne: 'FINISHED' } })).size;

/** A webhook, a feature whose rule calls it, and a receiver that answers with its `status`, or never. */
async function hook(key, on, { status = 200, target = api, ...settings } = {}) {
  const receiver = { calls: [], status, headers: {}, url: `http://127.0.0.1:${server.address().port}/${key}` };
  receivers.set(`/${key}`, receiver);
  await target.ok('PUT', `${B}/webhooks/${key}`, { url: receiver.url, secret: SECRET, ...settings });
  await target.create({ _type: 'd:feature', _qname: `hook:${key}`, rules: [{ name: 'tell', on, webhook: key }] });
  await target.defineType(`type:${key}`, { title: { type: 'string' } }, { mandatoryFeatures: { [`hook:${key}`]: {} } });
  const job = async () => (await target.ok('POST', '/jobs/query', { 'payload.webhook': key })).rows[0];
  return Object.assign(receiver, { _type: `type:${key}`, job });
}

test('each write that commits makes one signed call, and its translations make none', async () => {
  const { calls, _type } = await hook('writes', ['create', 'update', 'delete']);
  await expect(api.create({ _type, title: 5 })).rejects.toThrow(/400/);
  const node = await api.createMaster({ _type, title: 'Winter' });
  const saved = await api.save(node, { title: 'Spring' });
  await api.ok('DELETE', `${B}/nodes/${node._doc}?wait=true`);
  expect(calls.map(({ type }) => type)).toEqual(['create', 'update', 'delete']);
  expect(calls[1].data).toEqual({
    rule: 'hook:writes/tell',
    repository: 'default',
    branch: 'master',
    by: 'admin',
    node: { _doc: node._doc, _type, _qname: node._qname, changeset: saved._system.changeset },
  });
  for (const { headers, raw, id } of calls) {
    const signature = createHmac('sha256', KEY).update(`${id}.${headers['webhook-timestamp']}.${raw}`).digest('base64');
    expect(headers).toMatchObject({ 'webhook-id': id, 'webhook-signature': `v1,${signature}` });
    expect(Math.abs(headers['webhook-timestamp'] - Date.now() / 1000)).toBeLessThan(300);
  }
});

test('tells of translations that finish or fail', async () => {
  const { calls, _type } = await hook('translations', ['translation-finished', 'translation-failed']);
  const node = await api.createMaster({ _type, title: 'Summer' });
  await expect.poll(() => calls).toHaveLength(1);
  await api.createMaster({ _type, title: 'Autumn' }, { service: 'missing' });
  await expect.poll(() => calls).toHaveLength(2);
  const translationId = (await api.read(node, 'es'))._doc;
  expect(calls).toMatchObject([
    { type: 'translation-finished', data: { node: { _doc: node._doc }, detail: { locale: 'es', translationId } } },
    { type: 'translation-failed', data: { detail: { message: expect.stringContaining('no service "missing"') } } },
  ]);
});

test('a failed call is made again under the same id, also after a restart', async () => {
  const first = await startServer();
  const receiver = await hook('flaky', 'create', { status: 503, target: first });
  await first.create({ _type: receiver._type });
  expect(await receiver.job()).toMatchObject({ error: 'Webhook "flaky" answered 503' });
  await first.dragoman.close();
  const failed = receiver.calls.length;
  receiver.status = 204;
  const second = await startServer(first.options);
  await expect.poll(() => openCalls(second)).toBe(0);
  expect(receiver.calls).toHaveLength(failed + 1);
  expect(new Set(receiver.calls.map(({ raw }) => raw)).size).toBe(1);
});

test.each([
  ['seconds', () => '1800'],
  ['date', () => new Date(Date.now() + 1_800_000).toUTCString()],
])('waits for as long as a Retry-After says, given as %s', async (key, header) => {
  const target = await startServer();
  const busy = await hook(key, 'create', { status: 429, target });
  const start = Date.now();
  busy.headers = { 'retry-after': header() };
  await target.create({ _type: busy._type });
  expect((await busy.job()).dueAt).toBeGreaterThan(start + 1_790_000);
  expect((await busy.job()).dueAt).toBeLessThan(Date.now() + 1_810_000);
});

test('follows no redirect, waits no longer than its time-out, and can be switched off', async () => {
  const [moved, elsewhere] = [await hook('moved', 'create', { status: 307 }), await hook('elsewhere', 'touch')];
  moved.headers = { location: elsewhere.url };
  const silent = await hook('silent', 'create', { status: 0, timeoutMs: 50 });
  for (const { _type } of [moved, silent]) await api.create({ _type });
  expect((await moved.job()).error).toMatch(/answered 307; redirects are not followed/);
  expect((await silent.job()).error).toMatch(/did not answer within 50 ms/);
  expect(elsewhere.calls).toEqual([]);
  for (const path of [`${B}/webhooks/moved`, `${B}/webhooks/silent`])
    await api.ok('PUT', path, { ...(await api.ok('GET', path)), enabled: false });
  await expect.poll(() => openCalls(api)).toBe(0);
});

test('the secret shows nowhere, and only admins see or set the address', async () => {
  const { url, _type, calls } = await hook('private', 'create');
  const editor = client(api.url, (await api.ok('POST', '/tokens', { name: 'ed', role: 'editor' })).token);
  const path = `${B}/webhooks/private`;
  for (const call of [
    ['GET', path],
    ['GET', `${B}/webhooks`],
    ['PUT', path, { url, secret: SECRET }],
    ['DELETE', path],
  ])
    expect(await editor.refusal(...call)).toMatch(/^403/);
  const rules = [{ on: 'create', webhook: 'writes' }];
  expect(await editor.refusal('PUT', `${B}/nodes/hook:private`, { rules })).toMatch(/^403/);
  const { calls: others } = receivers.get('/writes');
  const before = others.length;
  await editor.create({ _type, rules, _features: { 'hook:private': { rules, url: `${url}/mine` } } });
  expect([calls.length, others.length]).toEqual([1, before]);

  const forEditors = [
    await editor.ok('POST', '/jobs/query', {}),
    await editor.ok('GET', `${B}/nodes/hook:private/versions`),
    api.logged,
  ];
  expect(JSON.stringify(forEditors)).not.toContain(new URL(url).host);
  expect(JSON.stringify([forEditors, await api.ok('GET', `${B}/webhooks`)])).not.toContain(SECRET.slice(6));
});

test('bad settings are refused, and so is deleting one that a rule calls', async () => {
  const { url } = await hook('kept', 'touch');
  const put = (body) => api.refusal('PUT', `${B}/webhooks/kept`, { url, secret: SECRET, ...body });
  expect(await put({ url: 'ftp://127.0.0.1/' })).toMatch(/^400 .*url must match/);
  expect(await put({ url: url.replace('//', '//me:word@') })).toMatch(/^400 .*user name or password/);
  expect(await put({ secret: 'short' })).toMatch(/^400 .*at least 24/);
  expect(await put({ url: `${url}/new`, secret: '********' })).toMatch(/^400 .*entered again/);
  expect(await put({ _system: { changeset: '0:old' } })).toMatch(/^409/);
  expect(await api.refusal('DELETE', `${B}/webhooks/kept`)).toMatch(/^409 .*hook:kept\/tell/);
  await api.save({ _doc: 'hook:kept' }, { rules: [] });
  await api.ok('DELETE', `${B}/webhooks/kept`);
  expect(await api.refusal('GET', `${B}/webhooks/kept`)).toMatch(/^404/);
});

test('the signing secret is stored encrypted', async () => {
  await hook('sealed', ['create']);
  const store = await openTestStore({ ...api.options, server: false });
  const stored = JSON.stringify(await store.query({ name: 'webhooks' }, {}));
  expect([stored.includes('/sealed'), stored.includes(KEY.toString('base64'))]).toEqual([true, false]);
});
