import { expect, test } from 'vitest';
import { graphOf, N, titles } from '../support/graph.ts';
import { B, startServer } from '../support/server.ts';

const server = await startServer();
const { ok, call, refusal, create, save, read } = server;
const { nodes, link, exists, translate, as } = graphOf(server);
const put = (folder, title, rest = {}) => create({ title, ...rest }, `?parentFolderPath=${encodeURIComponent(folder)}`);
const at = (path, query = '') => ok('GET', N('root', `?path=${encodeURIComponent(path)}${query}`));
const pathOf = async (node) => (await ok('GET', N(node, '/path'))).path;
const moving = (sources, target) => [
  'POST',
  `${B}/movenodes`,
  { sourceNodeIds: sources.map(({ _doc }) => _doc), targetNodeId: target._doc },
];
const statuses = async (calls) => (await Promise.all(calls)).map(({ status }) => status).sort();

test('the root is there from the start, is no row until it is used, and stays', async () => {
  expect(await ok('GET', N('r:root'))).toMatchObject({ _doc: 'root', _type: 'n:root' });
  expect((await ok('GET', `${B}/nodes`)).total_rows).toBe(0);
  expect(await ok('POST', N('root', '/tree'))).toMatchObject({ path: '/', container: true, children: [] });
  expect(await refusal('DELETE', N('root'))).toMatch(/^400 The root node cannot/);
  expect(await refusal('POST', `${B}/nodes`, { _qname: 'r:root' })).toMatch(/^400 Only the root/);
  const page = await put('/', 'Top');
  expect((await ok('GET', N(page, '/relatives'))).rows).toMatchObject([{ _doc: 'root' }]);
});

test('a name is the file name, else the title, else the id, and follows them', async () => {
  const page = await put('names/deep/', 'Either/or');
  expect([await pathOf(page), (await at('/names'))._features]).toMatchObject([
    '/names/deep/Either-or',
    { 'f:container': {} },
  ]);
  await save(page, { title: 'Cafe\u0301 ' });
  expect((await at('/names/deep/Café'))._doc).toBe(page._doc);
  expect(await refusal('GET', N('root', '?path=/names/deep/Either-or'))).toBe(
    '404 There is nothing at /names/deep/Either-or',
  );
  await ok('POST', N(page, '/features/f:filename'), { filename: 'cafe.html' });
  expect(await pathOf(page)).toBe('/names/deep/cafe.html');
  await ok('POST', N(page, '/features/f:filename'), { filename: 'cafe.html', enabled: false });
  await save(page, { title: '..' });
  expect(await pathOf(page)).toBe(`/names/deep/${page._doc}`);
  expect(await pathOf(await create({}))).toBeNull();
});

test.each(['a/b', '..', '', ' ', 'a\nb'])('the file name %j is refused', async (filename) => {
  expect(await refusal('POST', `${B}/nodes`, { _features: { 'f:filename': { filename } } })).toMatch(/^400 .*filename/);
});

test('no two nodes of a folder have one name, however they come by it', async () => {
  const [, second, outside] = [await put('/twins', 'one'), await put('/twins', 'two'), await put('/elsewhere', 'one')];
  const taken = /^409 .*already at \/twins\/one/;
  expect(await refusal('POST', `${B}/nodes?filePath=/twins/one`, {})).toMatch(taken);
  expect(await refusal('PUT', N(second), { title: 'one' })).toMatch(taken);
  expect(await refusal(...moving([outside], await at('/twins')))).toMatch(taken);
  expect(await pathOf(outside)).toBe('/elsewhere/one');
});

test('writes at the same moment make one folder, and one node of a name', async () => {
  const calls = ['same', 'same', 'same', 'other'].map((title) =>
    call('POST', `${B}/nodes?parentFolderPath=/race/new`, { title }),
  );
  expect(await statuses(calls)).toEqual([200, 200, 409, 409]);
  expect(titles(await ok('GET', N(await at('/race/new'), '/children')))).toEqual(['other', 'same']);
  expect((await ok('POST', `${B}/nodes/query`, { title: { $in: ['race', 'new', 'same'] } })).total_rows).toBe(3);
});

test('a folder cannot come to hold itself, also by two moves at the same moment', async () => {
  await put('/loop/inner', 'leaf');
  const [outer, inner] = [await at('/loop'), await at('/loop/inner')];
  for (const target of [outer, inner])
    expect(await refusal(...moving([outer], target))).toMatch(/^400 .*inside itself/);
  for (let round = 0; round < 5; round++) {
    const [a, b] = await nodes('a', 'b');
    expect(await statuses([call(...moving([a], b)), call(...moving([b], a))])).toEqual([200, 400]);
  }
});

test('a move takes all beneath it along, and so does a deletion', async () => {
  const [leaf, target] = [await put('/from/box', 'leaf'), await put('/', 'to')];
  await ok(...moving([await at('/from/box')], target));
  expect((await ok('GET', N(leaf, '/paths'))).paths).toMatchObject({
    root: '/to/box/leaf',
    [target._doc]: '/box/leaf',
  });
  expect(await refusal('POST', N(await at('/from'), `/associate?node=${leaf._doc}&type=a:child`))).toMatch(
    /^409 .*move it/,
  );
  await ok('DELETE', N(target));
  expect(await exists(leaf)).toBe(false);
  expect(await pathOf(await put('/to/box', 'leaf'))).toBe('/to/box/leaf');
});

test('the tree opens to a depth, to a leaf, or to what matches', async () => {
  await put('/tree/a/deep', 'needle', { size: 2 });
  await put('/tree/b', 'hay');
  await put('/tree', 'file');
  await put('/tree', 'empty', { _features: { 'f:container': {} } });
  const flat = ({ path, children = [] }) => [path.slice('/tree'.length), ...children.flatMap(flat)];
  const tree = (query, body) => ok('POST', N('root', `/tree?base=/tree&${query}`), body);
  const paths = async (query, body) => flat(await tree(query, body)).slice(1);
  expect(await tree('')).toMatchObject({ childCount: 4, childContainerCount: 3 });
  expect(await paths('')).toEqual(['/a', '/b', '/empty', '/file']);
  expect(await paths('depth=-1&containers=true')).toEqual(['/a', '/a/deep', '/b', '/empty']);
  expect(await paths('leaf=/tree/b')).toEqual(['/a', '/b', '/b/hay', '/empty', '/file']);
  expect(flat(await ok('POST', N('root', '/tree?depth=0&leaf=/tree')))).toContain('/empty');
  for (const body of [{ search: 'needle' }, { query: { size: 2 } }]) {
    expect(await paths('', body)).toEqual(['/a', '/a/deep', '/a/deep/needle']);
  }
  expect((await tree('properties=true')).children[3].properties).toEqual({ title: 'file' });
  expect(await refusal('POST', N('root', '/tree?depth=deep'))).toMatch(/^400 .*depth/);
});

test('a translation is found at the place of its master', async () => {
  const page = await put('/shop', 'Shoes');
  const [folder, spanish] = [
    await translate(await at('/shop'), { title: 'Tienda' }),
    await translate(page, { title: 'Zapatos' }),
  ];
  expect(await at('/shop/Shoes', '&locale=es')).toEqual(await read(spanish));
  expect(await pathOf(spanish)).toBe('/shop/Shoes');
  expect(titles(await ok('GET', N(folder, '/children?locale=es')))).toEqual(['Zapatos']);
  expect((await ok('POST', N(folder, '/tree?locale=es'))).children).toMatchObject([
    { id: page._doc, label: 'Zapatos' },
  ]);
  await expect(link(page, spanish, 'a:child')).rejects.toThrow(/400 .*shares the place/);
});

test('an attachment is found by path', async () => {
  await ok('POST', N(await create({}, '?filePath=/img/logo.txt'), '/attachments/default'), 'logo');
  expect((await call('GET', N('root', '/attachments/default?path=/img/logo.txt'))).text).toBe('logo');
});

test('a translator makes no folders', async () => {
  const [page] = await nodes('page');
  await translate(page, {});
  const translator = await as('translator');
  expect(await translator.refusal('POST', `${B}/nodes?filePath=/mine/x`, {})).toMatch(/^403 /);
  expect(await translator.refusal('POST', N(page, '/i18n?locale=fr&parentFolderPath=/mine'), {})).toMatch(/^400 /);
  expect((await call('GET', N('root', '?path=/mine'))).status).toBe(404);
});
