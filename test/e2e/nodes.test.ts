import { describe, expect, test } from 'vitest';
import { B, startServer } from '../support/server.ts';
import { content } from '../support/translating.ts';

const { ok, call, refusal, create, read, save } = await startServer({ limits: { nodeBytes: 100_000 } });
const at = (node) => `${B}/nodes/${node._doc}`;
const query = (filter, params = '') => ok('POST', `${B}/nodes/query${params}`, filter);

describe('writes', () => {
  test('a node is read back by its id, its default QName or a chosen one', async () => {
    const node = await create({ title: 'Naïve \u0000 👍', nested: { 'a.b': [1, null], $ref: 'x', constructor: 'y' } });
    expect(node).toMatchObject({ _type: 'n:node', _features: {}, _system: { created_by: 'admin' } });
    expect(await read(node)).toEqual(node);
    expect(await ok('GET', `${B}/nodes/${node._qname}`)).toEqual(node);
    const named = await save(node, { _qname: 'my:first' });
    expect(await ok('GET', `${B}/nodes/my:first`)).toEqual(named);
    expect(await refusal('POST', `${B}/nodes`, { _qname: 'my:first' })).toMatch(/^409 .*my:first/);
    await ok('DELETE', at(node));
    expect((await call('GET', `${B}/nodes/my:first`)).status).toBe(404);
    await create({ _qname: 'my:first' });
  });

  test('posting a node that was read makes a copy', async () => {
    const node = await create({ title: 'Original' });
    const copy = await create(node);
    expect([copy._doc === node._doc, copy._qname === node._qname, copy.title]).toEqual([false, false, 'Original']);
  });

  test('a stale changeset or If-Match conflicts, and a write with neither wins', async () => {
    const node = await create({ title: 'One' });
    const { headers } = await call('PUT', at(node), { ...node, title: 'Two' });
    expect((await call('PUT', at(node), { ...node, title: 'Lost' })).status).toBe(409);
    for (const [method, path] of [
      ['PUT', ''],
      ['DELETE', ''],
      ['POST', '/touch'],
    ]) {
      expect((await call(method, at(node) + path, {}, { 'if-match': `"${node._system.changeset}"` })).status).toBe(409);
    }
    await ok('PUT', at(node), { title: 'Three' }, { 'if-match': headers.get('etag') });
    expect((await ok('PUT', at(node), { title: 'Four' })).title).toBe('Four');
    expect(await refusal('PUT', at(node), { _doc: 'another' })).toMatch(/^400 .*_doc/);
  });

  test('of two saves from the same changeset exactly one wins, and concurrent patches all apply', async () => {
    const node = await create({ list: [] });
    const saves = await Promise.all(['a', 'b'].map((title) => call('PUT', at(node), { ...node, title })));
    expect(saves.map(({ status }) => status).sort()).toEqual([200, 409]);
    const values = [...Array(20).keys()];
    await Promise.all(values.map((value) => ok('PATCH', at(node), [{ op: 'add', path: '/list/-', value }])));
    expect((await read(node)).list.sort((a, b) => a - b)).toEqual(values);
  });

  test('a JSON Patch applies whole or not at all', async () => {
    const node = await create({ title: 'One', tags: ['a', 'b'] });
    const patch = [
      { op: 'replace', path: 'title', value: 'Two' },
      { op: 'move', from: '/tags/0', path: '/first' },
    ];
    expect(content(await ok('PATCH', at(node), patch))).toEqual({ title: 'Two', tags: ['b'], first: 'a' });
    const failing = [
      { op: 'remove', path: '/tags' },
      { op: 'test', path: '/title', value: 'One' },
    ];
    expect(await refusal('PATCH', at(node), failing)).toMatch(/^409 Step 2/);
    expect((await read(node)).tags).toEqual(['b']);
  });

  test.each([
    [{ op: 'add', path: '/__proto__/polluted', value: 1 }, /__proto__/],
    [{ op: 'add', path: '/toString/polluted', value: 1 }, /no place/],
    [{ op: 'add', path: '/tags/9', value: 1 }, /no place/],
    [{ op: 'add', path: '/tags/length', value: 0 }, /no place/],
    [{ op: 'remove', path: '/absent' }, /no place/],
    [{ op: 'copy', from: '/valueOf', path: '/x' }, /no place/],
    [{ op: 'add', path: '/x' }, /value is required/],
    [{ op: 'swap', path: '/x' }, /op must be one of/],
  ])('the patch %j is refused', async (step, cause) => {
    const refused = await refusal('PATCH', at(await create({ tags: ['a'] })), [step]);
    expect([refused.slice(0, 3), refused]).toEqual(['400', expect.stringMatching(cause)]);
  });

  test('a patch cannot blow a node up by copying it into itself', async () => {
    const patch = Array.from({ length: 60 }, (_, index) => ({ op: 'copy', from: '/a', path: `/a/${index}` }));
    expect(await refusal('PATCH', at(await create({ a: { text: 'x' } })), patch)).toMatch(/^413/);
  });

  test('a feature is added and removed, and each write keeps a version that outlives the node', async () => {
    const node = await create({ title: 'One' });
    expect((await ok('POST', `${at(node)}/features/f:locale`, { locale: 'es_mx' }))._features).toEqual({
      'f:locale': { locale: 'es-MX' },
    });
    expect((await ok('PUT', at(node), { title: 'Two' }))._features).toHaveProperty(['f:locale']);
    expect((await ok('DELETE', `${at(node)}/features/f:locale`))._features).toEqual({});
    await ok('POST', `${at(node)}/touch`);
    await ok('DELETE', at(node));
    expect((await ok('GET', `${at(node)}/versions`)).rows.map(({ title }) => title)).toEqual([
      'Two',
      'Two',
      'Two',
      'One',
      'One',
    ]);
    expect(await ok('GET', `${at(node)}/versions/${node._system.changeset}`)).toMatchObject(node);
  });

  test('repositories keep their nodes and definitions apart', async () => {
    const project = await ok('POST', '/projects', { title: 'Other', locales: ['pt_br'] });
    expect(project.locales).toEqual(['pt-BR']);
    const other = `/repositories/${project.repositoryId}/branches/master/nodes`;
    await ok('POST', other, { _type: 'd:type', _qname: 'other:type' });
    const node = await ok('POST', other, { _type: 'other:type' });
    expect((await call('GET', at(node))).status).toBe(404);
    expect(await refusal('POST', `${B}/nodes`, { _type: 'other:type' })).toMatch(/^400 .*other:type/);
  });
});

describe('queries', async () => {
  const books = [
    ['Emma', 3, ['old']],
    ['Dune', 1, ['old', 'long']],
    ['Circe', 2, []],
  ];
  const nodes = await Promise.all(
    books.map(([title, rank, tags]) => create({ shelf: 1, title, tags, meta: { rank, note: 'x' } })),
  );
  const titles = async (...args) => (await query(...args)).rows.map(({ title }) => title);

  test('filter, sort and page', async () => {
    expect(await titles({ shelf: 1 }, '?sort={"meta.rank":-1}')).toEqual(['Emma', 'Circe', 'Dune']);
    expect(await titles({ tags: 'old', title: { $regex: '^d', $options: 'i' } })).toEqual(['Dune']);
    expect(await titles({ $or: [{ 'meta.rank': { $gt: 2 } }, { _doc: nodes[2]._doc }] }, '?sort[title]=1')).toEqual([
      'Circe',
      'Emma',
    ]);
    expect(await query({ shelf: 1 }, '?sort[title]=1&skip=1&limit=1')).toMatchObject({
      rows: [{ title: 'Dune' }],
      size: 1,
      total_rows: 3,
      offset: 1,
    });
    expect(await query({ shelf: 1 }, '?skip=9')).toMatchObject({ rows: [], total_rows: 3 });
    expect(await query({ shelf: 1 }, '?limit=0')).toMatchObject({ rows: [], total_rows: 3 });
  });

  test('a property that is indexed after the fact gives the same rows', async () => {
    const found = () =>
      Promise.all([titles({ tags: 'long' }), titles({ 'meta.rank': { $gte: 2 } }, '?sort[meta.rank]=-1')]);
    const properties = { tags: { items: { indexed: true } }, meta: { properties: { rank: { indexed: true } } } };
    await create({ _type: 'd:type', _qname: 'my:book', properties });
    await create({ title: 'Ulysses', tags: 'long', meta: { rank: 'none' } });
    expect((await found()).map((rows, index) => (index ? rows : rows.sort()))).toEqual([
      ['Dune', 'Ulysses'],
      ['Emma', 'Circe'],
    ]);
    const vague = { _type: 'd:type', _qname: 'my:vague', properties: { a: { indexed: 'yes' } } };
    expect(await refusal('POST', `${B}/nodes`, vague)).toMatch(/^400 .*true or false, on a/);
    const dotted = { _type: 'd:type', _qname: 'my:dotted', properties: { 'a.b': { indexed: true } } };
    expect(await refusal('POST', `${B}/nodes`, dotted)).toMatch(/^400 "a.b" cannot be indexed/);
  });

  test.each([{ _type: { $in: [] } }, { _type: { $all: [] } }, { _doc: { $in: [] } }])(
    '%j finds nothing',
    async (filter) => {
      expect(await query(filter)).toMatchObject({ rows: [], total_rows: 0 });
    },
  );

  test('_fields keeps or drops paths', async () => {
    const { _doc } = nodes[0];
    expect((await query({ _doc, _fields: { 'meta.rank': 1 } })).rows).toEqual([{ _doc, meta: { rank: 3 } }]);
    const whole = { 'meta.rank': 1, meta: 1, [`${'a.'.repeat(20_000)}a`]: 1 };
    expect((await query({ _doc, _fields: whole })).rows).toEqual([{ _doc, meta: nodes[0].meta }]);
    expect((await query({ _doc, _fields: { 'meta.note': 0 } })).rows).toEqual([{ ...nodes[0], meta: { rank: 3 } }]);
  });
});

describe('bad input', () => {
  const deep = JSON.parse(`${'{"a":'.repeat(65)}1${'}'.repeat(65)}`);

  test.each([
    ['malformed JSON', '/nodes', '{\n "title": "a",}', /^400 .*JSON.*line 2/],
    ['Latin-1', '/nodes', Buffer.from('{"title":"é"}', 'latin1'), /^400 .*UTF-8/],
    ['an array', '/nodes', [], /^400 .*object/],
    ['__proto__', '/nodes', '{"a":[{"__proto__":{}}]}', /^400 .*__proto__.*a\[0\]/],
    ['a number past the range', '/nodes', '{"a":1e999}', /^400 .*number/],
    ['an unknown type', '/nodes', { _type: 'no:such' }, /^400 .*no:such/],
    ['an unknown feature', '/nodes', { _features: { 'f:no-such': {} } }, /^400 .*f:no-such/],
    ['a config that is no object', '/nodes', { _features: { 'f:locale': 'en' } }, /^400 .*f:locale/],
    ['a bad locale', '/nodes', { _features: { 'f:locale': { locale: 'english!' } } }, /^400 .*english!/],
    ['a bad QName', '/nodes', { _qname: 'no colon' }, /^400 .*_qname/],
    ['deep nesting', '/nodes', deep, /^413 .*64 levels/],
    ['a large node', '/nodes', { text: 'x'.repeat(3_000_000) }, /^413 .*100000 bytes/],
    ['an unknown operator', '/nodes/query', { a: { $like: 1 } }, /^400 .*\$like/],
    ['a script', '/nodes/query', { $where: 'true' }, /^400 .*\$where/],
    ['a bad pattern', '/nodes/query', { a: { $regex: '(' } }, /^400 .*\(/],
    ['a large page', '/nodes/query?limit=1001', {}, /^413 .*1000 rows/],
    ['a bad limit', '/nodes/query?limit=many', {}, /^400 .*limit/],
    ['a bad sort', '/nodes/query?sort={"a":"up"}', {}, /^400 .*sort/],
    ['a bad locale to read in', '/nodes/query?locale=no%20such', {}, /^400 .*locale/],
    ['a broken path', '/nodes/%E0%A4%A/touch', {}, /^400 .*percent/],
  ])('%s is refused with its cause, and stores nothing', async (_, path, body, refused) => {
    const before = (await query({})).total_rows;
    expect(await refusal('POST', B + path, body)).toMatch(refused);
    expect((await query({})).total_rows).toBe(before);
  });

  test.each([
    ['a byte-order mark', Buffer.from('\ufeff{"title":"é"}\r\n')],
    ['UTF-16', Buffer.from('\ufeff{"title":"é"}', 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from('{"title":"é"}', 'utf16le').swap16()],
  ])('a body with %s reads like a clean one', async (_, body) => {
    expect((await create(body)).title).toBe('é');
  });
});

test('a node just within the default limits fits either store', async () => {
  const server = await startServer();
  const numbers = Array(299_000).fill(0.5);
  const text = Array.from({ length: 175_000 }, (_, number) => `w${number}`.padEnd(39, 'x')).join(' ');
  expect((await server.read(await server.create({ numbers, text }))).text).toHaveLength(text.length);
  expect(await server.refusal('POST', `${B}/nodes`, { numbers, more: numbers })).toMatch(/^413 .*300000 values/);
});

test.each(['/repositories/default', '/projects/default'])('PUT %s honours If-Match', async (path) => {
  const { _system, ...body } = await ok('GET', path);
  const asRead = { 'if-match': _system.changeset };
  expect((await call('PUT', path, body, asRead)).status).toBe(200);
  expect((await call('PUT', path, body, asRead)).status).toBe(409);
});
