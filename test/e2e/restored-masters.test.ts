import { expect, test } from 'vitest';
import { N } from '../support/graph.ts';
import { B, master } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, call, refusal, create, createMaster, save, read, status, translations, defineType } = server;
const { handEdit, act, fields, draft, touch, google } = server;
const remove = (node) => ok('DELETE', N(node, '?wait=true'));
const restoring = (version, query = '') => [
  'POST',
  N(version, `/versions/${version._system.changeset}/restore?wait=true${query}`),
  {},
];
const approve = ({ _doc, _system }) => ok('POST', N({ _doc }, '/approve?wait=true'), { changeset: _system.changeset });

test('translations come back under their ids with edits, locks and files, and nothing is sent', async () => {
  const node = await createMaster({ title: 'Gate', lead: 'Green', body: 'Open it' }, { locales: ['es', 'de'] });
  const spanish = await handEdit(node, { title: 'Portón', lead: 'Verde' });
  await act(node, 'lock', 'title');
  await ok('POST', N(spanish, '/attachments/audio'), 'hola');
  const state = async () => [await fields(node), await status(node), await ok('GET', `${B}/i18n/coverage`)];
  const before = await state();
  for (let round = 0; round < 2; round++) {
    await remove(node);
    google.reset();
    await ok(...restoring(node));
    expect([await state(), google.sent]).toEqual([before, []]);
  }
  expect((await call('GET', N(spanish, '/attachments/audio'))).text).toBe('hola');
  await touch(node);
  expect(content(await read(node, 'es'))).toEqual({ title: 'Portón', lead: 'GREEN', body: 'OPEN IT' });
});

test('an older version of the master reaches them as an update would', async () => {
  const old = await createMaster({ title: 'Door', lead: 'Old lead', price: 1 });
  await save(old, { lead: 'New lead', price: 2 });
  await handEdit(old, { title: 'Puerta' });
  await remove(old);
  await ok(...restoring(old));
  expect(content(await read(old, 'es'))).toEqual({ title: 'Puerta', lead: 'OLD LEAD', price: 1 });
});

test('under review, readers get the approved text again, and no draft', async () => {
  const node = await createMaster({ title: 'Hat', price: 1 }, { review: true, locales: ['es', 'de', 'fr'] });
  await approve(await handEdit(node, { title: 'Sombrero' }));
  await approve(await ok('GET', N(node, '/i18n?locale=de')));
  const last = await save(node, { price: 2 });
  await handEdit(node, { title: 'Borrador' });
  await remove(node);
  await ok(...restoring(last));
  const shown = await Promise.all(['es', 'de', 'fr'].map(async (locale) => content(await read(node, locale))));
  expect(shown).toEqual(['Sombrero', '[de] Hat', 'Hat'].map((title) => ({ title, price: 2 })));
  expect((await ok('POST', `${B}/nodes/query?locale=es`, { _doc: node._doc })).rows).toMatchObject([
    { title: 'Sombrero' },
  ]);
  expect((await draft(node)).title).toBe('Borrador');
  expect((await status(node)).map(({ approved }) => approved)).toEqual([false, true, false]);
});

test('a translation that was deleted on its own stays away', async () => {
  const node = await createMaster({ title: 'Lamp' });
  await remove(await handEdit(node, { title: 'Lámpara' }));
  await remove(node);
  await ok(...restoring(node));
  expect((await read(node, 'es')).title).toBe('LAMP');
});

test('they wait for a version that is a master', async () => {
  const plain = await create({ title: 'Well' });
  const later = await save(plain, master({}));
  await handEdit(plain, { title: 'Pozo' });
  await remove(plain);
  await ok(...restoring(plain));
  expect(await translations(plain)).toEqual([]);
  await ok(...restoring(later));
  expect((await read(plain, 'es')).title).toBe('Pozo');
});

test('one that no longer fits refuses the restore, which can then leave them all out', async () => {
  const type = await defineType('my:short', {});
  const node = await createMaster({ _type: 'my:short', title: 'Bee' });
  const spanish = await handEdit(node, { title: 'Abeja melífera' });
  await remove(node);
  await save(type, { properties: { title: { maxLength: 5 } } });
  expect(await refusal(...restoring(node))).toMatch(/^400 The es translation.*title must NOT.*translations=false/);
  expect((await call('GET', N(node))).status).toBe(404);
  await ok(...restoring(node, '&translations=false'));
  expect((await read(node, 'es')).title).toBe('BEE');
  expect((await ok('GET', N(spanish, '/versions'))).rows[0].title).toBe('Abeja melífera');
});
