/**
 * Calls every route that `/openapi.json` opens to a reader or a visitor, before and after drafts of every kind are
 * saved. The replies must be the same, so that no word, count or file of a draft is in any. A new route is covered
 * without a change here.
 */
import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startSite } from '../support/site.ts';

const site = await startSite();
const { ok, save, create, article, published, attach, draft, handEdit } = site;

const topic = await published({ _type: 'site:topic', title: 'Rivers' });
const other = await published({ _type: 'site:topic', title: 'Lakes' });
const page = await article(
  { title: 'Weir', body: '<p>It is old.</p>', price: 1, topic: { id: topic._doc } },
  '?wait=true&parentFolderPath=/pages',
);
await attach(page, 'notes', 'Public notes');
await site.publish(page, { locales: ['en', 'es'] });
const plain = await create({ _type: 'site:topic', title: 'Plain', _features: { 'f:publishable': { enabled: false } } });
const folder = await ok('GET', `${B}/nodes/root?path=/pages`);
const nodes = [page, await draft(page), await site.read(page, 'de'), topic, other, plain, folder, { _doc: 'root' }];

/** Routes that tell of the server's load or of the caller, and of no content. */
const VOLATILE = /^\/(metrics|health|ready|auth|oauth|console|openapi)/;
const QUERIES = [
  {},
  { locale: 'es' },
  { locale: 'de', all: 'true', properties: 'true', object: 'true', depth: '-1' },
  { locale: 'es', search: 'secr', expand: 'topic,related' },
  { path: '/pages/Secret weir' },
  { path: '/en/articles/secret-plan' },
  { path: '/en/articles/weir', expand: 'topic' },
  { width: '16' },
];
const BODIES = [
  {},
  { search: 'secret' },
  { query: { price: 2 } },
  { price: 2 },
  { state: 'current' },
  { traverse: { depth: 3 } },
];

const { paths } = await ok('GET', '/openapi.json');
const routes = Object.entries(paths)
  .flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, it]) => ({ path, method: method.toUpperCase(), ...it })),
  )
  .filter(({ path, security }) => !VOLATILE.test(path) && (security[0]?.token[0] ?? 'reader') === 'reader');

/** Each request that is worth making of a route: for each node, with each query and body that the route may read. */
function requestsOf({ path, method, parameters, requestBody }, ids) {
  const takes = (query) => Object.keys(query).every((name) => parameters.some((it) => it.name === name));
  const trimmed = (query) => Object.fromEntries(Object.entries(query).filter(([name]) => takes({ [name]: 1 })));
  const queries = new Set(QUERIES.map((query) => String(new URLSearchParams(trimmed(query)))));
  const names = { branch: 'master', attachment: ['notes', 'plan'], node: ids };
  const urls = (path.match(/\{.*?\}/g) ?? []).reduce(
    (made, name) =>
      made.flatMap((url) => [names[name.slice(1, -1)] ?? 'default'].flat().map((it) => url.replace(name, it))),
    [path],
  );
  // A route on one node is tried with each query or each body; the others with every pair.
  const bodies = requestBody ? BODIES : [undefined];
  const pairs = [...queries].flatMap((query, at) =>
    (at > 0 && urls.length > 1 ? [bodies[0]] : bodies).map((body) => [query, body]),
  );
  return urls.flatMap((url) => pairs.map(([query, body]) => [method, `${url}?${query}`, body]));
}

async function walk(ids) {
  const replies = {};
  for (const route of routes) {
    const callers =
      route.security.length === 0 ? { reader: site.reader, visitor: site.visitor } : { reader: site.reader };
    for (const [name, caller] of Object.entries(callers)) {
      const calls = requestsOf(route, ids).map(async ([method, url, body]) => {
        const reply = await caller.call(method, url, body);
        replies[`${name} ${method} ${url} ${JSON.stringify(body)}`] = `${reply.status} ${reply.text}`;
      });
      await Promise.all(calls);
    }
  }
  return replies;
}

// It makes some thousands of requests, which take the MongoDB stand-in minutes on a busy machine.
test('no route gives a reader or a visitor a word, a count or a file of a draft', { timeout: 300_000 }, async () => {
  const ids = nodes.map(({ _doc }) => _doc);
  const before = await walk(ids);
  expect(routes.length).toBeGreaterThan(40);
  for (const shown of ['IT IS OLD', 'Public notes', '/es/articulos/weir', '/pages/Weir'])
    expect(Object.values(before).join()).toContain(shown);

  const secret = await article(
    { title: 'Secret plan', _qname: 'site:secret', price: 2, topic: { id: topic._doc } },
    '?wait=true&parentFolderPath=/pages',
  );
  await attach(secret, 'plan', 'Secret file');
  await ok('POST', `${B}/nodes/${plain._doc}/associate?node=${secret._doc}`, { note: 'secret' });
  await save(topic, { title: 'Secret rivers' });
  await save(page, {
    title: 'Secret weir',
    slug: 'secret-weir',
    body: '<p>It is old.</p><p>A secret follows.</p>',
    price: 2,
    secretKey: 'A secret of its own',
    related: [{ id: secret._doc }, { id: other._doc }],
  });
  await attach(page, 'notes', 'Secret notes');
  await attach(await draft(page), 'plan', 'Archivo secreto');
  await handEdit(page, (it) => (it.body = it.body.replace('A SECRET FOLLOWS.', 'Sigue un secreto.')));
  await ok('POST', `${B}/nodes/${page._doc}/i18n?locale=fr&wait=true`, { title: 'Barrage secret' });
  expect(await walk(ids)).toEqual(before);

  // A node that was never published is answered exactly as one that does not exist.
  const unknown = 'f'.repeat(20);
  const missing = JSON.stringify(Object.entries(await walk([unknown])).sort());
  for (const id of [secret._doc, (await draft(secret))._doc])
    expect(JSON.parse(JSON.stringify(Object.entries(await walk([id])).sort()).replaceAll(id, unknown))).toEqual(
      JSON.parse(missing),
    );

  // A live node may refer to a draft, and its reference tells nothing either.
  await save(plain, { parent: { id: secret._doc } });
  for (const [request, reply] of Object.entries(await walk([plain._doc]))) {
    // A traversal repeats the body that it was sent.
    const told = reply.replace('"config":{"search":"secret"}', '');
    if (reply.startsWith('200')) expect(told, request).not.toMatch(new RegExp(`secret|${secret._doc}`, 'i'));
  }
});
