import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const { ok, createMaster, read, save, status, handEdit, act, fields, draft } = await startTranslating();
const spanish = async (node) => content(await read(node, 'es'));
const [a, b, c] = ['a', 'b', 'c'].map((id) => ({ id, t: `Item ${id}` }));

test('an array that was locked whole and confirmed finds its items again when it is unlocked', async () => {
  const node = await createMaster({ list: [a, b] });
  await handEdit(node, (es) => Object.assign(es.list[1], { t: 'Mano' }));
  await act(node, 'lock', 'list');
  await save(node, { list: [c, b, a] });
  await act(node, 'confirm', 'list');
  expect(await status(node)).toMatchObject([{ state: 'current' }]);
  await act(node, 'unlock', 'list');
  expect((await spanish(node)).list.map(({ id, t }) => id + t)).toEqual(['cITEM C', 'bMano', 'aITEM A']);
});

test('an item that a translator and the master both add is there once', async () => {
  const node = await createMaster({ list: [a] });
  await handEdit(node, (es) => es.list.push({ id: 'c', t: 'Mío' }));
  await save(node, { list: [a, c] });
  expect((await spanish(node)).list.map(({ t }) => t)).toEqual(['ITEM A', 'Mío']);
});

test('a locked item stays when the master loses its whole array', async () => {
  const node = await createMaster({ list: ['Only one'] }, { keepEdits: true });
  await handEdit(node, { list: ['Único'] });
  await save(node, { list: undefined });
  expect([await spanish(node), await status(node)]).toMatchObject([{ list: ['Único'] }, [{ state: 'stale' }]]);
});

test("accepted suggestions keep a person's paragraphs, time after time, and say when one goes", async () => {
  const node = await createMaster({ body: 'One.\n\nTwo.' }, { keepEdits: true });
  await handEdit(node, { body: 'Uno.\n\nTWO.' });
  for (const last of ['Three.', 'Four.']) {
    await save(node, { body: `One.\n\n${last}` });
    await act(node, 'accept', 'body');
  }
  expect([await fields(node), await status(node)]).toMatchObject([
    { body: { value: 'Uno.\n\nFOUR.', writtenBy: 'person' } },
    [{ problems: [] }],
  ]);
  await save(node, { body: 'Five.\n\nFour.' });
  await act(node, 'accept', 'body');
  expect(await status(node)).toMatchObject([{ problems: [{ code: 'edit-replaced' }] }]);
});

test('an edit made while auto-translate is off answers the source of that moment', async () => {
  const node = await createMaster({ title: 'Early title', note: 'Early note' });
  const enable = (enabled, change) =>
    save(node, (it) => (Object.assign(it, change)._features['f:auto-translate'].enabled = enabled));
  await enable(false, { title: 'Later title', note: 'Later note' });
  await handEdit(node, { title: 'Título', note: 'Nota' });
  await enable(true, { note: 'Latest note' });
  expect(await spanish(node)).toEqual({ title: 'Título', note: 'LATEST NOTE' });
});

test('restoring a translation brings back no old price, and its old text is stale', async () => {
  const node = await createMaster({ title: 'Old name', price: 10 });
  const old = await handEdit(node, { title: 'Nombre' });
  await save(node, { title: 'New name', price: 20 });
  await ok('POST', `${B}/nodes/${(await draft(node))._doc}/versions/${old._system.changeset}/restore?wait=true`);
  expect(await spanish(node)).toEqual({ title: 'Nombre', price: 20 });
  expect((await fields(node)).title).toMatchObject({ state: 'stale', suggestion: 'NEW NAME' });
  await act(node, 'confirm', 'title');
  expect(await status(node)).toMatchObject([{ state: 'current' }]);
});
