/** Setting one segment whose translation answers other segments too. */
import { expect, test } from 'vitest';
import { setSegments } from '../../../src/translate/merge/index.ts';
import { joinSegments } from '../../../src/translate/merge/joins.ts';
import { A, a, B, b, C, c, esA, esB, esC, p } from './samples.ts';
import { edited } from './support.ts';

const JOINED = 'APPLES ARE SWEET y BREAD IS BAKED DAILY.';
const joined = (text = JOINED) => edited(p(C, `${A} ${B}`), p(c, text), 'html');

/** Sets the rows with the given indexes, and returns the reasons for a refusal. */
async function set(translation, targets, keepsJoin = true) {
  const rows = await translation.rows();
  const translations = Object.entries(targets).map(([at, target]) => ({ id: rows[at].id, target, keepsJoin }));
  const { text, refused } = await setSegments(translation.text, translation.field, translations, 'bo');
  translation.text = text;
  return [...refused.values()];
}

test('the row that shows a join rewords all of it, and nothing else', async () => {
  const translation = await joined();
  await set(translation, { 1: 'Fruta dulce y pan de hoy.' });
  expect(translation.value).toBe(p(c, 'Fruta dulce y pan de hoy.'));
  const [other, first, second] = await translation.rows();
  expect([other.editor, first.editor, second.joinedTo]).toEqual([undefined, 'bo', first.id]);
  expect(translation.text.record.spans[1].ahead).toBeUndefined();
});

test('the other row leaves the joined text in place, as stale', async () => {
  const translation = await joined();
  await set(translation, { 2: esB });
  expect(translation).toMatchObject({ value: p(c, `${JOINED} ${esB}`), summary: { stale: 1 } });
});

test('a row outside the join is set as usual', async () => {
  const translation = await joined();
  await set(translation, { 0: esC });
  expect(translation).toMatchObject({ value: p(esC, JOINED), summary: { stale: 0 } });
});

test('a sentence that is not joined takes the tokens of its source', async () => {
  const translation = await edited(p('See <b>this</b> now.'), p('SEE THIS ya.'), 'html');
  expect(await set(translation, { 0: 'Mira <1>esto</1> ya.' })).toEqual([]);
});

test('setting both rows undoes the join', async () => {
  const translation = await joined();
  await set(translation, { 1: esA, 2: esB });
  expect((await translation.merge()).value).toBe(p(c, `${esA} ${esB}`));
});

test.each([1, 2])('a token that row %i lacks is refused, and changes nothing', async (at) => {
  const translation = await joined();
  expect(await set(translation, { [at]: 'Pan <1/> de hoy.' })).toEqual(['tokens']);
  expect(translation).toMatchObject({ value: p(c, JOINED), summary: { stale: 0 } });
});

test('a join keeps the markup within it and around it', async () => {
  const translation = await joined('<i>APPLES ARE <b>SWEET</b> y BREAD IS BAKED DAILY.</i>');
  await set(translation, { 1: 'Fruta <1>dulce</1> y pan.' });
  expect(translation.value).toBe(p(c, '<i>Fruta <b>dulce</b> y pan.</i>'));
});

test('markup around a join is written once if the source has it as a token', async () => {
  const translation = await edited(p(`Apples are <b>sweet</b>. ${B}`), p(`<b>${JOINED}</b>`), 'html');
  await set(translation, { 0: 'Fruta <1>dulce</1> y pan.' });
  expect(translation.value).toBe(p('Fruta <b>dulce</b> y pan.'));
});

test('markup that starts between the sentences of a join is kept', async () => {
  const translation = await joined();
  await translation.edit(p(c, 'APPLES ARE SWEET y BREAD. <b>IS BAKED DAILY.</b>'));
  expect(await set(translation, { 1: 'Fruta y pan. <1/>De hoy.' })).toEqual([]);
  expect(translation.value).toBe(p(c, 'Fruta y pan. <b>De hoy.</b>'));
});

test('a join cannot be emptied', async () => {
  const translation = await joined();
  expect(await set(translation, { 1: '' })).toEqual(['format']);
  expect(translation.value).toBe(p(c, JOINED));
});

test('a rewording that would turn the text before it into a comment is refused', async () => {
  const value = 'Ojo con <!-- aquí. APPLES ARE *SWEET* y BREAD IS BAKED DAILY.';
  const translation = await (await edited(`${A} ${B}`, JOINED, 'markdown')).edit(value);
  expect(await set(translation, { 0: 'Fruta <1>y</1> --&gt; pan.' })).toEqual(['format']);
  expect(translation.value).toBe(value);
});

test("a rewording that would take a person's code sample with it is refused", async () => {
  const value = `${p('APPLES ARE SWEET y BREAD.')}<ul><li>IS BAKED DAILY.<pre>ls</pre></li></ul>`;
  const translation = await (await edited(p(`${A} ${B}`), p(JOINED), 'html')).edit(value);
  // The join reaches into the item, which goes once it has no sentence left.
  const [join, item] = translation.text.record.spans;
  item.ids = join.ids;
  expect(await set(translation, { 0: 'Fruta y pan.' })).toEqual(['format']);
  expect(translation.value).toBe(value);
});

test('a join is reworded together with a row outside it', async () => {
  const translation = await joined();
  expect(await set(translation, { 0: esC, 1: 'Fruta y pan.' })).toEqual([]);
  expect((await translation.merge()).value).toBe(p(esC, 'Fruta y pan.'));
});

test.each([
  ['stand side by side', p(`${A} ${B}`), p(`${a} ${b}`), p('Fruta y pan.')],
  ['have another between them', p(`${A} ${B} ${C}`), p(`${a} ${c} ${b}`), undefined],
  ['are in two paragraphs', p(`${A} ${B}`), p(a, b), undefined],
  ['answer a third too', p(`${A} ${B} ${C}`), p(`${a} ${b.slice(0, -1)} y ${c}`), undefined],
])('joining two translations that %s', async (_, source, value, expected) => {
  const { text, field } = await edited(source, value, 'html');
  const join = { ids: text.record.ids.slice(0, 2), target: 'Fruta y pan.' };
  expect((await joinSegments(text, field, join, 'bo'))?.value).toBe(expected);
});

test('translations are not joined if two tokens of the second could be swapped, or the source is unknown', async () => {
  const { text, field } = await edited(
    p(`${A} See <b>this</b> and <i>that</i>.`),
    p(`${a} SEE <b>THIS</b> y <i>THAT</i>.`),
    'html',
  );
  const join = { ids: text.record.ids, target: 'Fruta, <1>esto</1> y <2>eso</2>.' };
  expect(await joinSegments(text, field, join, 'bo')).toBeUndefined();
  expect(await joinSegments({ ...text, source: null }, field, join, 'bo')).toBeUndefined();
});
