import { expect, test } from 'vitest';
import { N } from '../support/graph.ts';
import { B, client, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, call, refusal, create, read, save, defineType, handEdit, act, fields, google } = server;
const ref = { type: 'object', _relator: {} };
await defineType('my:post', {
  author: ref,
  related: { type: 'array', _relator: {} },
  sections: { type: 'array', items: { properties: { link: ref } } },
});

const post = (properties, folder?) =>
  create({ _type: 'my:post', ...properties }, `?wait=true${folder ? `&parentFolderPath=${folder}` : ''}`);
const at = (path) => ok('GET', `${B}/nodes/root?path=${path}`);
const to = ({ _doc }) => ({ id: _doc });
const remove = (node) => ok('DELETE', N(node, '?wait=true'));
const restoring = ({ _doc }) => ['POST', `${B}/trash/${_doc}/restore?wait=true`];
const restore = (node) => ok(...restoring(node));
const preview = (...nodes) => ['POST', `${B}/trash/preview`, { _docs: nodes.map(({ _doc }) => _doc) }];
const rowOf = async (node) => (await ok('GET', `${B}/trash`)).rows.find(({ _doc }) => _doc === node._doc);
const links = async (node) => (await ok('GET', N(node, '/associations'))).rows;

test('a folder comes back with its pages, their translations, files and links, and nothing is sent', async () => {
  const first = await post(master({ title: 'First', lead: 'Green' }), '/blog/2024');
  const second = await post({ title: 'Second', related: [to(first)] }, '/blog');
  await save(first, { related: [to(second)] });
  const outside = await post({ title: 'Outside' });
  await save(outside, { author: to(first), related: [to(second), to(outside), to(first)] });
  await ok('POST', N(outside, `/associate?node=${second._doc}`), { note: 'See also' });
  await ok('POST', N(second, '/attachments/map'), 'a map');
  await handEdit(first, { title: 'Primero' });
  await act(first, 'lock', 'title');
  const blog = await at('/blog');
  const state = async () => [
    await Promise.all([first, second, outside].map(async (node) => content(await read(node, 'es')))),
    await Promise.all([second, outside].map(async (node) => (await links(node)).map(({ _doc }) => _doc).sort())),
    (await links(first)).length,
    (await at('/blog/2024/First'))._doc,
    (await call('GET', N(second, '/attachments/map'))).text,
    await fields(first),
  ];
  const before = await state();
  const groups = [
    { _type: 'n:node', count: 1 },
    { _type: 'n:node', via: 'a:child', count: 1 },
    { _type: 'my:post', via: 'a:child', count: 2 },
    { _type: 'my:post', via: 'a:has_translation', count: 1 },
  ];
  const counts = { nodes: 5, associations: 11, groups: expect.arrayContaining(groups) };

  for (let round = 0; round < 2; round++) {
    expect(await ok(...preview(blog))).toMatchObject({ ...counts, total_rows: 5, changed: [{ title: 'Outside' }] });
    expect([await rowOf(blog), await state()]).toEqual([undefined, before]);
    await remove(blog);
    expect(await rowOf(blog)).toMatchObject({ ...counts, title: 'blog', deletedBy: 'admin' });
    expect([await rowOf(first), (await read(outside)).related.length]).toEqual([undefined, 1]);
    expect((await ok('GET', `${B}/trash/${blog._doc}?limit=1`)).total_rows).toBe(5);
    google.reset();
    expect(await restore(blog)).toEqual({ ...counts, notRestored: [] });
    expect([await state(), google.sent, await rowOf(blog)]).toEqual([before, [], undefined]);
  }
  expect(await refusal(...restoring(blog))).toMatch(/^404 The trash has no deletion/);
});

test('translations that people made for a master without a service come back too', async () => {
  const node = await create({ title: 'Hello', _features: { 'f:multilingual': {}, 'f:locale': { locale: 'en' } } });
  await ok('POST', N(node, '/i18n?locale=it'), { title: 'Ciao' });
  await remove(node);
  await restore(node);
  expect((await read(node, 'it')).title).toBe('Ciao');
});

test.each(['page', 'folder'])(
  'a page and its folder, deleted apart, meet again if the %s comes first',
  async (first) => {
    const page = await post({ title: 'Page' }, `/apart-${first}`);
    const folder = await at(`/apart-${first}`);
    await ok('POST', `${B}/nodes/delete`, { _docs: [page._doc, folder._doc] });
    const { notRestored } = await restore(first === 'page' ? page : folder);
    expect(notRestored).toMatchObject(first === 'page' ? [{ reason: `Node ${folder._doc} is deleted` }] : []);
    await restore(first === 'page' ? folder : page);
    expect((await at(`/apart-${first}/Page`))._doc).toBe(page._doc);
  },
);

test('a page that has found another folder does not stop its old one from coming back', async () => {
  const page = await post({ title: 'Moved' }, '/old');
  const folder = await at('/old');
  await remove(folder);
  await ok('POST', N(page, `/versions/${page._system.changeset}/restore?parentFolderPath=/new`));
  expect(await restore(folder)).toMatchObject({ nodes: 1, notRestored: [{ _type: 'a:child', target: page._doc }] });
  expect((await at('/new/Moved'))._doc).toBe(page._doc);
});

test('a name that was taken refuses the whole restore, and a stricter schema does not', async () => {
  const type = await defineType('my:note', {});
  const note = await post({ _type: 'my:note', title: 'Taken' }, '/notes');
  await remove(note);
  const other = await post({ title: 'Taken' }, '/notes');
  await save(type, { required: ['body'] });
  expect(await refusal(...restoring(note))).toMatch(/^409 Nothing was restored.*already at \/notes\/Taken/);
  expect((await call('GET', N(note))).status).toBe(404);
  await save(other, { title: 'Renamed' });
  await restore(note);
  expect((await at('/notes/Taken'))._doc).toBe(note._doc);
});

test('a reference returns only to a place that is still its own', async () => {
  const [gone, other] = [await post({ title: 'Gone' }), await post({ title: 'Other' })];
  const sections = [{ name: 'a', link: to(gone) }, { name: 'b' }];
  const [filled, reordered, edited] = await Promise.all(
    [{ author: to(gone) }, { sections }, { sections }].map((it) => post(it)),
  );
  await remove(gone);
  await save(filled, { author: to(other) });
  await save(reordered, (node) => node.sections.reverse());
  await save(edited, { title: 'Edited' });
  const { notRestored } = await restore(gone);
  expect(notRestored.map(({ source }) => source).sort()).toEqual([filled._doc, reordered._doc].sort());
  expect((await read(filled)).author.id).toBe(other._doc);
  expect((await read(reordered)).sections).toEqual([{ name: 'b' }, { name: 'a' }]);
  expect(await read(edited)).toMatchObject({ title: 'Edited', sections });
  expect(await links(gone)).toMatchObject([{ source: edited._doc }]);
});

test('a preview is refused as the deletion would be, and so is a restore beyond the role', async () => {
  const [owner, owned] = [await create({}), await create({})];
  await ok('POST', N(owner, `/associate?node=${owned._doc}&type=a:owned`), {});
  expect(await refusal(...preview(owned))).toBe(await refusal('DELETE', N(owned)));
  const translator = client(server.url, (await ok('POST', '/tokens', { name: 'ana', role: 'translator' })).token);
  await remove(owner);
  expect(await translator.refusal(...restoring(owner))).toMatch(/^403/);
  const replies = await Promise.all([call(...restoring(owner)), call(...restoring(owner))]);
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 404]);
  expect(await refusal('DELETE', N(owned))).toMatch(/^409.*is owned/);
});

test('restoring a version of the deleted node ends its deletion', async () => {
  const node = await post({ title: 'Alone' }, '/alone');
  await remove(node);
  await ok('POST', N(node, `/versions/${node._system.changeset}/restore?parentFolderPath=/elsewhere`));
  expect(await rowOf(node)).toBeUndefined();
  await remove(node);
  expect(await restore(node)).toMatchObject({ nodes: 1, associations: 1, notRestored: [] });
  expect((await at('/elsewhere/Alone'))._doc).toBe(node._doc);
});
