import { expect, test } from 'vitest';
import { B, client, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const { url, ok, call, refusal, createMaster, read, save, status, draft, handEdit, google, act, defineType } =
  await startTranslating();
const reviewed = (properties) => createMaster(properties, { review: true });
const approve = ({ _doc, _system }) =>
  ok('POST', `${B}/nodes/${_doc}/approve?wait=true`, { changeset: _system.changeset });
const titles = (list) => list.rows.map(({ title }) => title).sort();

test('reads, queries and search give the master, then the last approved text, never a draft', async () => {
  const node = await reviewed({ title: 'Walrus one', shelf: 1 });
  const shown = async () => [
    (await read(node, 'es')).title,
    ...titles(await ok('POST', `${B}/nodes/query?locale=es`, { shelf: 1 })),
    ...titles(await ok('POST', `${B}/nodes/search?locale=es`, { search: 'walrus' })),
  ];
  expect(await shown()).toEqual(Array(3).fill('Walrus one'));
  expect((await approve(await draft(node)))._system.approved).toMatchObject({
    by: 'admin',
    on: { ms: expect.any(Number) },
  });
  expect([await shown(), await status(node)]).toMatchObject([Array(3).fill('WALRUS ONE'), [{ approved: true }]]);
  await save(node, { title: 'Walrus two' });
  expect([await shown(), await status(node)]).toMatchObject([Array(3).fill('WALRUS ONE'), [{ approved: false }]]);
  expect((await ok('POST', `${B}/nodes/search?locale=es`, { search: 'walrus two' })).total_rows).toBe(0);
  await approve(await draft(node));
  expect(await shown()).toEqual(Array(3).fill('WALRUS TWO'));
  await handEdit(node, { title: 'Walrus dos' });
  await save(node, (it) => Object.assign(it._features['f:auto-translate'], { review: false }));
  expect(await shown()).toEqual(Array(3).fill('Walrus dos'));
});

test('the reader role finds no way to a draft', async () => {
  const reader = client(url, (await ok('POST', '/tokens', { name: 'site', role: 'reader' })).token);
  const node = await reviewed({ title: 'Seen words', shelf: 2 });
  expect((await reader.read(await draft(node))).title).toBe('Seen words');
  await approve(await draft(node));
  const es = await handEdit(node, { title: 'Borrador' });
  expect((await reader.read(es)).title).toBe('SEEN WORDS');
  expect((await reader.ok('GET', `${B}/nodes/${node._doc}/i18n?locale=es`)).title).toBe('SEEN WORDS');
  expect(await reader.translations(node)).toMatchObject([{ title: 'SEEN WORDS' }]);
  expect(titles(await reader.ok('POST', `${B}/nodes/query`, { shelf: 2 }))).toEqual(['SEEN WORDS', 'Seen words']);
});

test('a price reaches readers without a new approval', async () => {
  const node = await reviewed({ title: 'Fine hat', price: 1 });
  await approve(await draft(node));
  await save(node, { price: 2 });
  expect(await status(node)).toMatchObject([{ approved: true }]);
  await save(node, { title: 'Finer hat', price: 3 });
  expect(content(await read(node, 'es'))).toEqual({ title: 'FINE HAT', price: 3 });
});

test('approving text that has changed since it was seen conflicts', async () => {
  const node = await reviewed({ title: 'First look' });
  const { _doc, _system } = await draft(node);
  await save(node, { title: 'Second look' });
  expect(await refusal('POST', `${B}/nodes/${_doc}/approve`, { changeset: _system.changeset })).toMatch(/^409/);
  expect(await refusal('POST', `${B}/nodes/${_doc}/approve`)).toMatch(/^400 .*changeset/);
});

test('approved sentences win over the machine in other nodes', async () => {
  const node = await createMaster({ body: '<p>Mind the <b>gap</b>. Stand clear.</p>' });
  await approve(await handEdit(node, { body: '<p>Cuidado con el <b>hueco</b>. Apártese.</p>' }));
  google.reset();
  const other = await createMaster({ body: '<p>Doors close. Mind the <i>gap</i>.</p>' });
  expect((await read(other, 'es')).body).toBe('<p>DOORS CLOSE. Cuidado con el <i>hueco</i>.</p>');
  expect(google.sent).toEqual(['Doors close.']);
});

test('the approved copy follows locks and the type of the master', async () => {
  const node = await reviewed({ title: 'Plain cap', price: 1 });
  await approve(await draft(node));
  await act(node, 'lock', 'price');
  await defineType('my:cap', {});
  await save(node, { _type: 'my:cap', price: 2 });
  expect((await ok('POST', `${B}/nodes/query?locale=es`, { _type: 'my:cap' })).rows).toMatchObject([
    { title: 'PLAIN CAP', price: 1 },
  ]);
  await act(node, 'unlock', 'price');
  expect((await read(node, 'es')).price).toBe(2);
});

test('excluded parts of rich text reach neither memory nor an XLIFF file', async () => {
  const block = (text) => ({ _type: 'block', children: [{ _type: 'span', text }] });
  const node = await createMaster(
    { body: [block('Open quail.'), block('Closed quail.')] },
    { excludePaths: ['body[1]'] },
  );
  await approve(await draft(node));
  const remembered = await ok('GET', '/projects/default/memory?text=quail&origin=approved');
  expect(remembered.rows.map(({ source }) => source)).toEqual(['Open quail.']);
  const { text } = await call('POST', `${B}/i18n/xliff/export`, { locale: 'es', query: { _doc: node._doc } });
  expect(text.match(/\w+ quail/g)).toEqual(['Open quail']);
});

test('switching the feature off publishes no draft unless the save says so', async () => {
  const node = await reviewed({ title: 'Quiet otter' });
  const config = (body) => ['POST', `${B}/nodes/${node._doc}/features/f:auto-translate`, body];
  const conflict = /^409 .*unapproved translations of node/;
  expect(await refusal(...config({ service: 'mt', review: true, enabled: false }))).toMatch(conflict);
  expect(await refusal('DELETE', `${B}/nodes/${node._doc}/features/f:auto-translate`)).toMatch(conflict);
  expect((await read(node, 'es')).title).toBe('Quiet otter');
  await ok(...config({ service: 'mt', review: false, enabled: false }));
  expect((await read(node, 'es')).title).toBe('QUIET OTTER');
});

test('a type loses the feature once its drafts are approved', async () => {
  const type = await defineType('my:reviewed', {}, { mandatoryFeatures: master({}, { review: true })._features });
  await defineType('my:reviewed-heir', {}, { _parent: 'my:reviewed' });
  const node = await ok('POST', `${B}/nodes?wait=true`, { _type: 'my:reviewed-heir', title: 'Shy lynx' });
  const without = () => save(type, (it) => delete it.mandatoryFeatures['f:auto-translate']);
  await expect(without()).rejects.toThrow(/409 .*unapproved translations of type my:reviewed-heir/);
  await approve(await draft(node));
  await without();
  expect((await read(node, 'es')).title).toBe('SHY LYNX');
});

test('a "when" that nothing matches stops the spending and keeps the review', async () => {
  const node = await reviewed({ title: 'Idle heron' });
  google.reset();
  await save(node, (it) => {
    it.title = 'Idler heron';
    it._features['f:auto-translate'].when = { _doc: null };
  });
  expect([(await read(node, 'es')).title, google.sent]).toEqual(['Idler heron', []]);
});
