import { expect, test, vi } from 'vitest';
import { B, startServer } from '../support/server.ts';

const { ok, call, refusal, create, read, defineType } = await startServer({ limits: { nodeValues: 500, depth: 20 } });
const list = (length) => Array.from({ length }, () => 0);

test('every route that parses JSON refuses too many values or levels, without building them', async () => {
  const { paths } = await ok('GET', '/openapi.json');
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods)
      .filter(
        ([method, { requestBody }]) => method !== 'get' && (!requestBody || requestBody.content['application/json']),
      )
      .map(([method]) => [method.toUpperCase(), path.replace('{branch}', 'master').replace(/\{\w+\}/g, 'default')]),
  );
  expect(routes.length).toBeGreaterThan(80);
  const bodies = [`{"guard":[${list(500)}]}`, `{"guard":${'['.repeat(20)}${']'.repeat(20)}}`];
  const parse = vi.spyOn(JSON, 'parse');
  const accepted = [];
  for (const [method, path] of routes) {
    for (const body of bodies) if ((await call(method, path, body)).status !== 413) accepted.push(`${method} ${path}`);
  }
  const built = parse.mock.calls.filter(([text]) => String(text).startsWith('{"guard"'));
  parse.mockRestore();
  expect([accepted, built]).toEqual([[], []]);
});

test('the parts of a multipart body count together', async () => {
  const form = new FormData();
  for (const name of ['a', 'b']) form.append(name, JSON.stringify({ items: list(300) }));
  expect(await refusal('POST', `${B}/nodes`, form)).toMatch(/^413.*--max-node-values/);
});

const copy = (from, path) => ({ op: 'copy', from, path });
const times = (count, steps) => list(count).flatMap((_, at) => steps(at));

test.each([
  ['doubles a list', times(40, () => copy('/a', '/a/-')), /^413.*--max-node-values/],
  ['doubles the nesting', times(8, (at) => copy('/d', '/d'.repeat(2 ** at + 2))), /^413.*--max-depth/],
  ['copies without end', times(9, () => [copy('/a', '/b'), { op: 'remove', path: '/b' }]), /^413.*--max-node-values/],
  ['has a pointer too long', [{ op: 'remove', path: '/d'.repeat(9999) }], /^413.*--max-depth/],
  ['moves a value into itself', [{ op: 'move', from: '/d', path: '/d/d/x' }], /^400.*into itself/],
  ['has an index that is no number', [{ op: 'remove', path: '/a/0x1' }], /^400.*no place/],
])('a patch that %s is refused', async (_, patch, message) => {
  const node = await create({ a: list(100), d: { d: {} } });
  expect(await refusal('PATCH', `${B}/nodes/${node._doc}`, patch)).toMatch(message);
  expect(await read(node)).toEqual(node);
});

test.each(
  [
    ['glossary/csv', `term\n${'a\n'.repeat(100_100)}`, /^413 The file has more than 100000 rows/],
    ['memory/tmx', `<tmx><tu>${'<a/>'.repeat(300_000)}</tu></tmx>`, /^413 The tu at line 1 has more than 300000 el/],
  ].map(([path, body, message]) => [path, message, body]),
)('an import to %s is limited', async (path, message, body) => {
  expect(await refusal('POST', `/projects/default/${path}`, body)).toMatch(message);
});

test.each([
  [0.123456789, 1e308, 400],
  [3, 1e17, 400],
  [0.01, 19.995, 400],
  [0.5, 1e308, 200],
  [0.01, 19.99, 200],
  [0.01, -123456789.07, 200],
  [0.1, 0.1 + 0.2, 200],
])('multipleOf %d, given %d, answers %d', async (multipleOf, n, status) => {
  const { _qname: _type } = await defineType(`my:${crypto.randomUUID()}`, { n: { multipleOf } });
  const { body, ...reply } = await call('POST', `${B}/nodes`, { _type, n });
  const message = status === 400 ? `The node is not valid: n must be multiple of ${multipleOf}` : undefined;
  expect([reply.status, body.message]).toEqual([status, message]);
});
