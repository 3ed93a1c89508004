import { expect, test } from 'vitest';
import { graphOf, N, titles } from '../support/graph.ts';
import { B, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, refusal, create, createMaster, save, read, defineType, fields, google } = server;
const { nodes, exists } = graphOf(server);
const to = ({ _doc }) => ({ id: _doc });
const links = async (node) =>
  (await ok('GET', N(node, '/associations?direction=OUTGOING'))).rows
    .filter(({ _features }) => _features['f:relator'])
    .map(({ _features, target }) => [_features['f:relator'].propertyPath, target])
    .sort();

await defineType('my:author', {});
await defineType('my:parts', {}, { definitions: { link: { type: 'object', _relator: {} } } });
await defineType('my:book', {
  author: { type: 'object', _relator: { nodeType: 'my:author' } },
  related: { type: 'array', _relator: { associationType: 'a:linked' }, items: { type: 'object' } },
  cover: { type: 'object', _relator: { associationType: 'a:owned' } },
  sections: { items: { properties: { link: { $ref: 'qname://my/parts#/definitions/link' } } } },
});
const book = (properties) => ({ _type: 'my:book', ...properties });

test('a reference is filled in, and has an association for as long as it is there', async () => {
  const author = await create({ _type: 'my:author', _qname: 'my:ada', title: 'Ada' });
  const [a, b] = await nodes('a', 'b');
  const node = await create(
    book({ author: { qname: 'my:ada', note: 'kept' }, related: [to(a), to(a)], sections: [{ link: to(b) }] }),
  );
  const ref = `node://default/default/master/${author._doc}`;
  expect(node.author).toEqual({
    id: author._doc,
    ref,
    qname: 'my:ada',
    typeQName: 'my:author',
    title: 'Ada',
    note: 'kept',
  });
  expect(await links(node)).toEqual([
    ['/author', author._doc],
    ['/related', a._doc],
    ['/sections/link', b._doc],
  ]);
  await save(node, { author: undefined, related: [{ ref: `node://p/r/b/${b._doc}` }], sections: [] });
  expect(await links(node)).toEqual([['/related', b._doc]]);
  await save(node, { _type: 'n:node' });
  expect(await links(node)).toEqual([]);
});

test('a reference to nothing, or to the wrong type, is refused by its path', async () => {
  const [plain] = await nodes('plain');
  const refused = (properties) => refusal('POST', `${B}/nodes`, book(properties));
  expect(await refused({ related: [to(plain), { id: 'gone' }] })).toMatch(/^400 .*related\[1\] refers to "gone"/);
  expect(await refused({ author: to(plain) })).toMatch(/^400 .*author must refer to a my:author/);
  expect(await refused({ author: {} })).toMatch(/^400 .*author needs the "id"/);
  await defineType('my:sly', { x: { _relator: { associationType: 'a:has_translation' } } });
  expect(await refused({ _type: 'my:sly', x: to(plain) })).toMatch(/^400 .*cannot be used/);
});

test('deleted targets leave their holder in one new version, unless it needs them', async () => {
  const [a, b, c] = await nodes('a', 'b', 'c');
  const node = await create(book({ related: [a, b, c].map(to) }));
  await ok('POST', `${B}/nodes/delete`, { _docs: [a._doc, c._doc] });
  expect(await read(node)).toMatchObject({ related: [to(b)], _system: { changeset: expect.stringMatching(/^2:/) } });

  await defineType('my:review', { of: { _relator: {}, required: true } });
  const review = await create({ _type: 'my:review', of: to(b) });
  expect(await refusal('DELETE', N(b))).toMatch(new RegExp(`^409 Node ${review._doc} cannot do without`));
  await ok('POST', `${B}/nodes/delete`, { _docs: [b._doc, review._doc] });
  expect((await read(node)).related).toEqual([]);
});

test('an owned target goes with its holder, whose translations do not own it', async () => {
  const [cover] = await nodes('cover');
  const node = await createMaster(book({ title: 'Owner', cover: to(cover) }));
  await ok('DELETE', N(await read(node, 'es')));
  expect(await exists(cover)).toBe(true);
  await ok('DELETE', N(node));
  expect(await exists(cover)).toBe(false);
});

test('a localized read or query refers to translations, and writing it back changes nothing', async () => {
  const author = await create(master({ _type: 'my:author', title: 'The author' }));
  const [plain] = await nodes('plain');
  google.reset();
  const node = await createMaster(book({ title: 'Tale', author: to(author), related: [to(plain)] }));
  expect(google.sent).toEqual(['Tale']);
  const spanish = await read(node, 'es');
  expect(spanish).toMatchObject({
    author: { ...to(await read(author, 'es')), title: 'THE AUTHOR' },
    related: node.related,
  });
  expect((await ok('POST', `${B}/nodes/query?locale=es`, { title: 'TALE' })).rows).toEqual([spanish]);
  expect((await ok('GET', N(node, '?locale=es&relators=stored'))).author).toEqual(node.author);

  await save(author, { title: 'Renamed' });
  expect((await ok('PUT', N(spanish), await read(node, 'es'))).author).toEqual(node.author);
  expect(Object.values(await fields(node)).filter(({ writtenBy }) => writtenBy !== 'machine')).toEqual([]);
  await save(node, { related: [] });
  expect(content(await read(spanish))).toMatchObject({ author: { ...to(author), title: 'Renamed' }, related: [] });
});

test('a node that is no master, and nodes that refer to each other, are localized too', async () => {
  const [a, b] = [await createMaster(book({ title: 'First' })), await createMaster(book({ title: 'Second' }))];
  await save(a, { related: [to(b)] });
  await save(b, { related: [to(a)] });
  const shelf = await create(book({ related: [to(a), to(b)] }), '?filePath=/shelf');
  const localized = await ok('GET', N('root', '?path=/shelf'), undefined, { 'accept-language': 'es' });
  expect(titles({ rows: localized.related })).toEqual(['FIRST', 'SECOND']);
  expect((await ok('PUT', N(shelf), localized)).related).toEqual(shelf.related);
});

test("a feature's relator is localized in translations, which lack the feature", async () => {
  await create({ _type: 'd:feature', _qname: 'my:credited', properties: { by: { _relator: {} } } });
  const author = await createMaster({ title: 'Painter' });
  const draft = master({ title: 'Picture', by: to(author) });
  const node = await create({ ...draft, _features: { ...draft._features, 'my:credited': {} } });
  expect((await read(node, 'es')).by.title).toBe('PAINTER');
});
