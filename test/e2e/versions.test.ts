import { expect, test } from 'vitest';
import { graphOf, N, titles } from '../support/graph.ts';
import { startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, call, refusal, create, createMaster, save, read, defineType, handEdit } = server;
const { nodes, link, translate, as } = graphOf(server);
const restoring = (version, query = '') => [
  'POST',
  N(version, `/versions/${version._system.changeset}/restore?wait=true${query}`),
  {},
];

test('a restore is a new version, with the attachments of the old one', async () => {
  const node = await create({ title: 'Old' });
  const old = await ok('POST', N(node, '/attachments/default'), 'old bytes');
  await save(node, { title: 'New', extra: 1 });
  await ok('DELETE', N(node, '/attachments/default'));
  expect(await refusal(...restoring(old), { 'if-match': old._system.changeset })).toMatch(/^409 /);
  const restored = await ok(...restoring(old));
  expect({ ...restored, _system: restored._system.changeset[0] }).toEqual({ ...old, _system: '5' });
  expect((await call('GET', N(node, '/attachments/default'))).text).toBe('old bytes');
  expect(await ok(...restoring(node))).not.toHaveProperty('_attachments');
});

test('a deleted master comes back once, under its id and QName, and is translated again', async () => {
  const node = await createMaster({ title: 'Back', _qname: 'my:back' });
  await save(node, { title: 'Later' });
  await ok('DELETE', N(node));
  await Promise.all([ok(...restoring(node)), ok(...restoring(node))]);
  expect(await read({ _doc: 'my:back' })).toMatchObject({
    _doc: node._doc,
    _system: { created_on: node._system.created_on },
  });
  expect((await ok('GET', N(node, '/versions'))).rows.map((it) => it._changesetId[0])).toEqual(['4', '3', '2', '1']);
  await expect.poll(() => read(node, 'es')).toMatchObject({ title: 'BACK' });
});

test('a deleted node is restored into a folder, with its hand-made translation', async () => {
  const node = await create({ title: 'Page', _features: { 'f:multilingual': {} } });
  const spanish = await translate(node, { title: 'Página' });
  await ok('DELETE', N(node));
  expect(await refusal(...restoring(spanish))).toMatch(/^400 There is no master/);
  await ok(...restoring(node, '&parentFolderPath=/found'));
  expect(await ok('GET', N('root', '?path=/found/Page&locale=es'))).toMatchObject({ _doc: spanish._doc });
});

test('a deleted association comes back', async () => {
  const [a, b] = await nodes('a', 'b');
  const association = await link(a, b);
  await ok('DELETE', N(association));
  await ok(...restoring(association));
  expect(titles(await ok('GET', N(a, '/relatives')))).toEqual(['b']);
});

test("a version must pass today's rules", async () => {
  const type = await defineType('my:strict', {});
  const node = await create({ _type: 'my:strict', _qname: 'my:wanted', size: 'big' });
  await ok('DELETE', N(node));
  await create({ _qname: 'my:wanted' });
  expect(await refusal(...restoring(node))).toMatch(/^409 The QName/);
  await save(type, { properties: { size: { type: 'number' } } });
  expect(await refusal(...restoring(node))).toMatch(/^400 .*size must be number/);
  expect(await refusal('POST', N(node, '/versions/9:none/restore'))).toMatch(/^404 .*no version/);
});

test('a translator restores translations, and no master', async () => {
  const node = await createMaster({ title: 'Text' });
  const edited = await handEdit(node, { title: 'A mano' });
  await server.touch(node);
  const translator = await as('translator');
  expect((await translator.ok(...restoring(edited))).title).toBe('A mano');
  expect(await translator.refusal(...restoring(node))).toMatch(/^403 /);
});

test('a diff leads from the version before, and replaces a changed array whole', async () => {
  const node = await create({ seo: { a: 1, b: 2 }, tags: [1, 2], same: [1] });
  await save(node, { seo: { a: 1 }, tags: [1, 3] });
  const [second, first] = (await ok('GET', N(node, '/versions?diff=true'))).rows;
  expect(second._diff).toEqual([
    { op: 'remove', path: '/seo/b' },
    { op: 'replace', path: '/tags', value: [1, 3] },
  ]);
  expect(first._diff).toContainEqual({ op: 'add', path: '/tags', value: [1, 2] });
});
