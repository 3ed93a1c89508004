import { buildClientSchema, buildSchema, getIntrospectionQuery, printSchema, validateSchema } from 'graphql';
import { describe, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { D, startSite } from '../support/site.ts';

const site = await startSite();
const ask = (query, more = {}, headers = {}) => site.visit('/graphql', { query, ...more }, headers);
async function data(query, more?) {
  const { status, body } = await ask(query, more);
  expect([status, body.errors]).toEqual([200, undefined]);
  return body.data;
}

const topic = await site.published({ _type: 'site:topic', title: 'Bridges' });
const secret = await site.article({ title: 'Secret plans' });
const mill = await site.published({ title: 'The mill', price: 2, topic: { id: topic._doc } });
const weir = await site.published({ title: 'The weir', price: 3, related: [{ id: secret._doc }, { id: mill._doc }] });
await site.ok('PATCH', `${B}/nodes/${mill._doc}?wait=true`, [{ op: 'add', path: '/title', value: 'Secret mill' }]);

describe('reads', () => {
  test('a list gives what the REST route gives, with references in the same locale', async () => {
    const { rows } = (
      await site.visit('/nodes', { type: 'site:article', locale: 'de', sort: '-price', expand: 'related.topic' })
    ).body;
    const { site_articles } = await data(`
      { site_articles(locale: "de", sort: "-price") { title _path slug related { ...Linked } } }
      fragment Linked on Site_Article { price topic { name: title _locale } }`);
    const related = [{ price: 2, topic: { name: rows[0].related[0].topic.title, _locale: 'de' } }];
    expect(site_articles).toEqual([
      { title: rows[0].title, _path: rows[0]._path, slug: rows[0].slug, related },
      { title: rows[1].title, _path: rows[1]._path, slug: rows[1].slug, related: null },
    ]);
    expect(rows[0].title).not.toBe('The weir');
  });

  test('a filter is a literal, JSON text or a variable, under our names or those of Cloud CMS', async () => {
    const query = `query($f: JSON) {
      a: site_articles(filter: {price: 2}) { title }
      b: site_articles(filter: $f) { title }
      c: site_articles(q: "{\\"price\\": 2}") { title }
      d: site_articles(s: "wei") { title }
      e: site_articles(p: "{\\"sort\\": {\\"price\\": -1}, \\"skip\\": 1, \\"limit\\": 1}") { title }
    }`;
    const found = await data(query, { variables: JSON.stringify({ f: { price: { $lt: 3 } } }) });
    const rows = [{ title: 'The mill' }];
    expect(found).toEqual({ a: rows, b: rows, c: rows, d: [{ title: 'The weir' }], e: rows });
  });

  test('one node is read by id or path, and is null under another type', async () => {
    const found = await data(`{
      site_article(id: "${mill._doc}") { price }
      site_topic(id: "${mill._doc}") { title }
      resolve(path: "/en/articles/the-mill") { redirect node { __typename ... on Site_Article { topic { title } } } }
      nowhere: resolve(path: "/nowhere") { redirect }
    }`);
    expect(found).toEqual({
      site_article: { price: 2 },
      site_topic: null,
      resolve: { redirect: null, node: { __typename: 'Site_Article', topic: { title: 'Bridges' } } },
      nowhere: null,
    });
  });

  test('a reply has its language and an ETag, and POST bodies are told apart', async () => {
    const { headers } = await ask('{ site_topics { title } }', { locale: 'es' });
    expect([headers.get('content-language'), headers.get('cache-control')]).toEqual(['es', 'public, max-age=60']);
    const again = await ask('{ site_topics { title } }', { locale: 'es' }, { 'if-none-match': headers.get('etag') });
    expect(again.status).toBe(304);
    const post = async (query) => (await site.visitor.ok('POST', `${D}/graphql`, { query })).data;
    expect(await post('{ site_topics_count }')).toEqual({ site_topics_count: 1 });
    expect(await post('{ site_articles_count }')).toEqual({ site_articles_count: 2 });
  });
});

describe('drafts', () => {
  const query = `{
    nodes(type: "site:article") { title ... on Site_Article { related { title } _value(name: "related") } }
    node(id: "${secret._doc}") { title }
    nodes_count(search: "secret")
    resolve(path: "/en/articles/secret-plans") { node { title } }
  }`;

  test('visitors and readers get none by either route, nor does an admin under /delivery', async () => {
    const replies = [
      await site.visitor.ok('POST', `${D}/graphql`, { query }),
      await site.reader.ok('POST', `${B}/graphql`, { query }),
      await site.reader.ok('GET', `${B}/graphql?${new URLSearchParams({ query })}`),
      await site.ok('POST', `${D}/graphql`, { query }),
    ];
    for (const { data } of replies) {
      expect(data).toMatchObject({ nodes: { length: 2 }, node: null, nodes_count: 0, resolve: null });
      expect(JSON.stringify(data)).not.toMatch(new RegExp(`secret|${secret._doc}`, 'i'));
    }
    expect((await site.visitor.call('POST', `${B}/graphql`, { query })).status).toBe(401);
  });

  test('an editor gets them under the branch, and a preview token under /delivery', async () => {
    const { token } = await site.ok('POST', `${B}/preview-tokens`, {});
    const drafts = { nodes: { length: 3 }, node: { title: 'Secret plans' }, nodes_count: 2 };
    expect((await site.ok('POST', `${B}/graphql`, { query })).data).toMatchObject(drafts);
    expect(await data(query, { preview: token })).toMatchObject(drafts);
  });
});

describe('refusals', () => {
  const repeat = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join(' ');
  const related = (levels) => (levels ? `related { ... on Site_Article { ${related(levels - 1)} } }` : 'title');
  const doubling = repeat(40, (at) => `fragment F${at} on Node { ...F${at + 1} ...F${at + 1} }`);

  test.each([
    ['{ nodes {', 400, /Syntax Error/],
    ['{ site_topics { titel } }', 400, /Did you mean "title"/],
    ['mutation { nodes { title } }', 400, /read-only/],
    ['query($id: ID!) { node(id: $id) { title } }', 400, /\$id/],
    ['{ nodes(filter: {_system: 1}) { title } }', 400, /Cannot filter/],
    ['{ nodes(limit: -1) { title } }', 400, /whole number/],
    ['{ __schema { a: types { name } } }', 400, /aliases/],
    ['{ nodes(limit: 101) { title } }', 413, /100 rows/],
    [`{ site_articles { ${related(4)} } }`, 413, /3 levels/],
    [`{ ${repeat(11, (at) => `a${at}: nodes_count`)} }`, 413, /10 top-level/],
    [`{ nodes { ...F0 } } ${doubling} fragment F40 on Node { title }`, 413, /500 fields/],
    [`{ nodes(filter: ${'['.repeat(5000)}`, 413, /100 nested brackets/],
    [`query ($a: ${'['.repeat(900)}Int${']'.repeat(900)}) { nodes_count }`, 413, /100 nested brackets/],
    ['{ a'.repeat(900), 413, /100 nested brackets/],
    ['{ nodes { ...A } } fragment A on Node { ...A }', 413, /500 fields/],
  ])('%#: %s', async (query, status, message) => {
    const reply = await ask(query);
    expect([reply.status, reply.headers.get('cache-control')]).toEqual([status, 'no-store']);
    expect(reply.body.errors[0].message).toMatch(message);
  });

  test('variables in a URL cannot nest without end', async () => {
    const variables = `{"f":{"title":${'['.repeat(7000)}${']'.repeat(7000)}}}`;
    const path = `${B}/graphql?query=query($f:JSON){nodes_count(filter:$f)}&variables=${variables}`;
    expect(await site.refusal('GET', path)).toMatch(/^413 .*100 nested brackets/);
  });

  test('aliases cannot multiply a long text past the cost limit', async () => {
    const { _doc } = await site.create({ long: 'x'.repeat(100_000) });
    const query = `{ node(id: "${_doc}") { ${repeat(150, (at) => `a${at}: _value(name: "long")`)} } }`;
    expect((await site.call('POST', `${B}/graphql`, { query })).status).toBe(413);
  });
});

test('the schema follows the definitions: subtypes, odd names, nested and recursive objects', async () => {
  const link = { type: 'object', _relator: { nodeType: 'site:article' } };
  const menu = { $ref: '#/definitions/menu' };
  const definitions = { menu: { type: 'object', properties: { link, items: { type: 'array', items: menu } } } };
  const text = { type: 'string' };
  const odd = { 'hero-image': text, hero_image: text, '3d': text, größe: text, 名: text, 前: text, constructor: text };
  const blocks = { type: 'array', items: { oneOf: [text, { type: 'number' }] } };
  await site.defineType('x:page', { ...odd, menu, blocks, at: { type: 'integer' } }, { definitions });
  await site.defineType('x:pages', {});
  await site.defineType('x:home-page', { motto: text }, { _parent: 'x:page' });
  await site.create({
    _type: 'x:home-page',
    'hero-image': 'a',
    hero_image: 'b',
    motto: 'c',
    at: 2 ** 40,
    blocks: ['d', 1],
    menu: { items: [{ link: { id: weir._doc } }] },
  });
  const query = `{ x_pages { hero_image hero_image_2 constructor at blocks menu { items { link { price } } }
    ... on X_Home_Page { motto } } }`;
  const menus = { items: [{ link: { price: 3 } }] };
  const page = { hero_image: 'b', hero_image_2: 'a', constructor: null, at: 2 ** 40, blocks: ['d', 1], motto: 'c' };
  expect(await site.ok('POST', `${B}/graphql`, { query })).toEqual({ data: { x_pages: [{ ...page, menu: menus }] } });

  const introspected = buildClientSchema(await data(getIntrospectionQuery()));
  const printed = (await site.call('GET', `${B}/graphql/schema`)).text;
  expect(validateSchema(buildSchema(printed))).toEqual([]);
  expect(printSchema(introspected)).toBe(printed);
});
