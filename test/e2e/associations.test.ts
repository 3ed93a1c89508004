import { describe, expect, test } from 'vitest';
import { graphOf, N, titles } from '../support/graph.ts';
import { B } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const server = await startTranslating({ limits: { pageRows: 50 } });
const { ok, call, refusal, create, save, createMaster, draft } = server;
const { nodes, link, exists, translate, as } = graphOf(server);
const relatives = async (node, query = '') => titles(await ok('GET', N(node, `/relatives?${query}`)));
const associate = (from, to, query) => ['POST', N(from, `/associate?node=${to._doc}&${query}`)];

await create({
  _type: 'd:association',
  _qname: 'my:cites',
  _parent: 'a:linked',
  properties: { page: { type: 'integer' } },
});

describe('associations', () => {
  test('are followed by direction and type, subtypes included', async () => {
    const [a, out, into, both] = await nodes('a', 'out', 'in', 'both');
    await link(a, out, 'my:cites');
    await link(into, a);
    await link(both, a, 'a:linked', '&directionality=UNDIRECTED');
    expect(await relatives(a)).toEqual(['both', 'in', 'out']);
    expect(await relatives(a, 'direction=OUTGOING&type=a:linked')).toEqual(['both', 'out']);
    expect(await relatives(a, 'direction=incoming')).toEqual(['both', 'in']);
    expect(await relatives(a, 'direction=MUTUAL')).toEqual(['both']);
    expect(await relatives(a, 'type=my:cites')).toEqual(['out']);
    expect(titles(await ok('POST', N(a, '/relatives/query'), { title: 'in' }))).toEqual(['in']);
    await ok('POST', N(a, `/unassociate?node=${both._doc}`));
    expect(await refusal('POST', N(a, `/unassociate?node=${into._doc}`))).toMatch(/^404 No a:linked leads/);
    expect(await ok('GET', N(a, '/associations?limit=1'))).toMatchObject({ size: 1, total_rows: 2 });
  });

  test('have properties that are checked, and ends and a type that stay', async () => {
    const [a, b] = await nodes('a', 'b');
    expect(await refusal(...associate(a, b, 'type=my:cites'), { page: 'x' })).toMatch(/^400 .*page must be integer/);
    const made = await create({ _type: 'my:cites', source: a._doc, target: b._doc, page: 1 });
    expect(await ok('PUT', N(made), { page: 2 })).toMatchObject({ page: 2, target: b._doc, _is_association: true });
    expect(await refusal('PUT', N(made), { target: a._doc })).toMatch(/^400 The target .* cannot change/);
    expect(await refusal('PUT', N(made), { _type: 'a:owned' })).toMatch(/^400 The type .* cannot change/);
    expect(await create({ _is_association: true })).not.toHaveProperty('_is_association');
  });

  test.each([
    ['type=n:node', /^400 .*not an association type/],
    ['type=a:has_translation', /^400 .*kept by the server/],
    ['directionality=SIDEWAYS', /^400 .*DIRECTED or UNDIRECTED/],
    ['type=a:owned&directionality=UNDIRECTED', /^400 .*must be DIRECTED$/],
    ['node=absent', /^404 /],
    ['node=', /^400 Name the other node/],
    ['node=root&type=a:owned', /^400 The root node/],
  ])('%s is refused', async (query, message) => {
    expect(await refusal(...associate(...(await nodes('a', 'b')), query))).toMatch(message);
  });

  test('none is left dangling by a deletion at the same moment', async () => {
    for (let round = 0; round < 5; round++) {
      const [a, b] = await nodes('a', 'b');
      await Promise.all([call(...associate(a, b, '')), call('DELETE', N(b)), call(...associate(a, b, ''))]);
      expect((await ok('GET', N(a, '/associations'))).rows).toEqual([]);
    }
  });
});

describe('a:owned', () => {
  test('takes the owned along, and nothing that is only linked', async () => {
    const [top, middle, bottom, linked] = await nodes('top', 'middle', 'bottom', 'linked');
    for (const [from, to] of [
      [top, middle],
      [middle, bottom],
      [bottom, top],
    ])
      await link(from, to, 'a:owned');
    await link(bottom, linked);
    await ok('DELETE', N(top));
    expect(await Promise.all([top, middle, bottom, linked].map(exists))).toEqual([false, false, false, true]);
    expect(await relatives(linked)).toEqual([]);
  });

  test('gives a node one owner, without which it cannot be deleted', async () => {
    const [owner, rival, part] = await nodes('owner', 'rival', 'part');
    await link(owner, part, 'a:owned');
    expect(await refusal(...associate(rival, part, 'type=a:owned'))).toMatch(/^409 .*already owned/);
    expect(await refusal('DELETE', N(part))).toMatch(/^409 .*is owned by/);
    await ok('POST', N(owner, `/unassociate?node=${part._doc}&type=a:owned`));
    await link(rival, part, 'a:owned');
    await ok('POST', `${B}/nodes/delete`, { _docs: [part._doc, rival._doc] });
    expect(await exists(part)).toBe(false);
  });

  test('is no way for an editor to delete a definition', async () => {
    const [owner] = await nodes('owner');
    const editor = await as('editor');
    expect(await editor.refusal(...associate(owner, { _doc: 'my:cites' }, 'type=a:owned'))).toMatch(/^403 .*admin/);
  });
});

describe('lists of associated nodes', () => {
  test('are filtered and sorted in the locale of the caller', async () => {
    const [list, apple, pear, plain] = await nodes('list', 'apple', 'pear', 'plain');
    for (const node of [apple, pear, plain]) await link(list, node);
    await translate(apple, { title: 'manzana' });
    await translate(apple, { title: 'pomme' }, 'fr');
    await translate(pear, { title: 'poire' }, 'fr');
    expect(await relatives(list)).toEqual(['apple', 'pear', 'plain']);
    expect(await relatives(list, 'locale=es')).toEqual(['manzana', 'pear', 'plain']);
    const found = await ok(
      'POST',
      N(list, '/relatives/query?sort[title]=-1'),
      { title: { $regex: '^po' } },
      { 'accept-language': 'fr' },
    );
    expect(found).toMatchObject({ total_rows: 2, rows: [{ title: 'pomme' }, { title: 'poire' }] });
    expect((await ok('POST', N(list, '/traverse?locale=es'))).nodes[apple._doc].title).toBe('manzana');
  });

  test('show a reader no draft', async () => {
    const [list] = await nodes('list');
    const page = await createMaster({ title: 'Held' }, { review: true });
    await link(list, page);
    const reader = await as('reader');
    const seen = async (node, query = '') => titles(await reader.ok('GET', N(node, `/relatives${query}`)));
    expect([await seen(list, '?locale=es'), await seen(page)]).toEqual([['Held'], ['list']]);
    const spanish = await draft(page);
    await ok('POST', N(spanish, '/approve'), { changeset: spanish._system.changeset });
    await save(page, { title: 'Changed' });
    expect([await seen(list, '?locale=es'), await seen(page)]).toEqual([['HELD'], ['HELD', 'list']]);
  });

  test('a traversal keeps to its depth, directions and types, and ends in a circle', async () => {
    await server.defineType('my:stop', {});
    const [a, b, d] = await nodes('a', 'b', 'd');
    const c = await create({ _type: 'my:stop', title: 'c' });
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, d],
      [d, a],
    ])
      await link(from, to);
    const reached = async (traverse) =>
      titles({ rows: Object.values((await ok('POST', N(a, '/traverse'), { traverse })).nodes) });
    expect(await reached({})).toEqual(['a', 'b', 'd']);
    expect(await reached({ depth: 2, associations: { 'a:linked': 'OUTGOING' } })).toEqual(['a', 'b', 'c']);
    expect(await reached({ depth: -1, filter: 'ALL_BUT_START_NODE' })).toEqual(['b', 'c', 'd']);
    expect(await reached({ depth: 9, types: ['my:stop'] })).toEqual(['c']);
    expect(await refusal('POST', N(a, '/traverse'), { traverse: { depth: 'far' } })).toMatch(/^400 .*depth/);
  });

  test('a traversal past the limit of a page is refused', async () => {
    const [hub] = await nodes('hub');
    const { rows } = await create(Array.from({ length: 50 }, () => ({})));
    await create(rows.map(({ _doc }) => ({ _type: 'a:linked', source: hub._doc, target: _doc })));
    expect(await refusal('POST', N(hub, '/traverse'))).toMatch(/^413 .*50 rows/);
  });
});
