import { randomUUID, scryptSync } from 'node:crypto';
import { afterAll, vi } from 'vitest';
import * as passwords from '../../src/access/passwords.ts';
import { createDragoman } from '../../src/index.ts';
import { testStoreOptions } from './store.ts';

export const B = '/repositories/default/branches/master';
export const TOKEN = 'test-admin-token-0123456789abcdef';

// Hashing a password is slow on purpose, and every new server hashes one. A hash records its own cost, so the real
// check still verifies these cheap ones. Commands that run as processes, as in test/cli, hash at the real cost.
vi.spyOn(passwords, 'hashPassword').mockImplementation(async (password) => {
  const [cost, salt] = [{ N: 1024, r: 1, p: 1 }, randomUUID()];
  return { ...cost, salt, hash: scryptSync(password.normalize('NFKC'), salt, 32, cost).toString('hex') };
});

const running = [];

/** Matches a job that waits for a distant date, as that of a release does. */
const scheduled = () => ({ state: 'WAITING', attempts: 0, dueAt: { $gt: Date.now() + 3_600_000 } });

afterAll(() => Promise.all(running.splice(0).map((dragoman) => dragoman.close())));

/** Calls a server over HTTP. A string or byte body is sent as it is, and any other as JSON. */
export function client(url, token = TOKEN) {
  async function call(method, path, body?, headers = {}) {
    const isRaw =
      body === undefined || typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData;
    const reply = await fetch(url + path, {
      method,
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: isRaw ? body : JSON.stringify(body),
    });
    const bytes = Buffer.from(await reply.arrayBuffer());
    const text = bytes.toString();
    const isJson = reply.headers.get('content-type')?.startsWith('application/json');
    return { status: reply.status, headers: reply.headers, bytes, text, body: isJson ? JSON.parse(text) : undefined };
  }
  /** The body of a call that must succeed. */
  async function ok(method, path, body?, headers?) {
    const reply = await call(method, path, body, headers);
    if (reply.status !== 200) throw new Error(`${method} ${path}: ${reply.status} ${reply.text.slice(0, 500)}`);
    return reply.body;
  }
  const read = (node, locale = 'default') => ok('GET', `${B}/nodes/${node._doc}?locale=${locale}`);
  return {
    url,
    call,
    ok,
    read,
    /** `"400 message"`, for a call that must be refused. */
    refusal: (...args) => call(...args).then(({ status, body }) => `${status} ${body?.message}`),
    create: (node, query = '?wait=true') => ok('POST', `${B}/nodes${query}`, node),
    defineType: (_qname, properties, rest = {}) =>
      ok('POST', `${B}/nodes`, { _type: 'd:type', _qname, properties, ...rest }),
    /** Reads a node, lays `change` over it or lets it change the node, and writes it back. */
    async save(node, change, query = '?wait=true') {
      const current = await read(node);
      if (typeof change === 'function') change(current);
      else Object.assign(current, change);
      return ok('PUT', `${B}/nodes/${node._doc}${query}`, current);
    },
    status: async (node) => (await ok('GET', `${B}/nodes/${node._doc}/i18n/status`)).rows,
    translations: async (node) => (await ok('GET', `${B}/nodes/${node._doc}/i18n/translations`)).rows,
    busyJobs: async () =>
      (await ok('POST', '/jobs/query?limit=1', { state: { $in: ['WAITING', 'RUNNING'] }, $nor: [scheduled()] }))
        .total_rows,
  };
}

/** A server in this process, on a fresh store and a free port. It is closed when the test file ends. */
export async function startServer(options = {}) {
  const store = options.data ? {} : await testStoreOptions();
  const logged = [];
  const record = (level) => (fields, message) => logged.push({ level, ...fields, message });
  const log = Object.fromEntries(['debug', 'info', 'warn', 'error'].map((level) => [level, record(level)]));
  const settings = { ...store, adminToken: TOKEN, secretKey: 'test-secret-key-0123456789abcdef', log, ...options };
  const dragoman = await createDragoman(settings);
  running.push(dragoman);
  return { ...client(await dragoman.listen({ port: 0 })), dragoman, logged, options: settings };
}

/** A master in English that the service `mt` translates into Spanish. */
export function master(properties, config = {}) {
  const autoTranslate = { service: 'mt', locales: ['es'], ...config };
  return {
    ...properties,
    _features: { 'f:multilingual': {}, 'f:locale': { locale: 'en' }, 'f:auto-translate': autoTranslate },
  };
}
