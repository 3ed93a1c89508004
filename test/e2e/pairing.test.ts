import { describe, expect, test } from 'vitest';
import { startTranslating } from '../support/translating.ts';

const { createMaster, save, read, status, draft, handEdit, google, segments, putSegment, approve } =
  await startTranslating();
const codes = async (node) => [...new Set((await status(node))[0].problems.map(({ code }) => code))];
const table = (...rows) =>
  `<table>${rows.map(([name, value]) => `<tr><td>${name}</td><td>${value}</td></tr>`).join('')}</table>`;
const items = (...rows) => rows.map(([name, price]) => ({ name, price }));

describe('items that were rewritten and sorted in one write', () => {
  test.each([
    ['an array', items],
    ['a table', table],
  ])('of %s need a new check when the master changes one of them, even if approved', async (_, list) => {
    const shop = (milk, water = 1) => list(['Sugar', 2], ['Milk', milk], ['Water', water], ['Bread', 2]);
    const node = await createMaster({ list: shop(2) });
    await handEdit(node, { list: list(['Agua', 1], ['Azúcar', 2], ['Pan', 2], ['Leche', 2]) });
    await approve(node);
    await save(node, { list: shop(2, 5) });
    expect([(await draft(node)).list, await codes(node)]).toEqual([
      list(['Agua', 5], ['Azúcar', 2], ['Pan', 2], ['Leche', 2]),
      [],
    ]);
    await save(node, { list: shop(9, 5) });
    expect(await codes(node)).toContain('uncertain');
    await approve(node);
    expect(await codes(node)).toEqual([]);
  });

  test('need one when the master loses an item that seemed dropped', async () => {
    const node = await createMaster({ list: ['Germany', 'Belgium', 'Spain', 'Austria'] });
    await handEdit(node, { list: ['Alemania', 'AUSTRIA', 'Bélgica', 'España'] });
    await approve(node);
    expect(await codes(node)).toEqual([]);
    await save(node, { list: ['Germany', 'Spain', 'Austria'] });
    expect((await status(node))[0].problems).toContainEqual(
      expect.objectContaining({ path: 'list[2]', code: 'uncertain' }),
    );
  });
});

test('a sentence that several items have keeps its id in each, as they are added, moved and removed', async () => {
  const menu = (...names) => names.map((name) => ({ name, note: 'Served hot.' }));
  const idsOf = async (node) => (await segments(node)).filter(({ path }) => path.endsWith('note')).map(({ id }) => id);
  const node = await createMaster({ menu: menu('Soup', 'Tea', 'Pie') });
  const [soup, tea, pie] = await idsOf(node);
  await save(node, { menu: menu('Wine', 'Soup', 'Tea', 'Pie') });
  await save(node, { menu: menu('Wine', 'Pie', 'Tea') });
  expect((await idsOf(node)).slice(1)).toEqual([pie, tea]);
  await handEdit(node, { menu: (await draft(node)).menu.toReversed() });
  expect((await putSegment(node, { id: soup }, 'Muy caliente.')).status).toBe(409);
  await putSegment(node, { id: tea }, 'Té caliente.');
  expect((await draft(node)).menu.map(({ name, note }) => `${name} ${note}`)).toEqual([
    'TEA Té caliente.',
    'PIE SERVED HOT.',
    'WINE SERVED HOT.',
  ]);
});

test.each([
  ['as a segment', async (node) => putSegment(node, (await segments(node))[1], '✓')],
  ['in the whole field', (node) => handEdit(node, { body: table(['WIFI', '✓'], ['POOL', 'NO']) })],
])('a translation with no letter, written %s, stays until its source changes', async (_, write) => {
  const node = await createMaster({ body: table(['Wifi', 'Yes'], ['Pool', 'No']) });
  await write(node);
  await save(node, { body: table(['Wifi', 'Yes'], ['Gym', 'No']) });
  expect([(await draft(node)).body, await codes(node)]).toEqual([table(['WIFI', '✓'], ['GYM', 'NO']), []]);
  expect((await segments(node))[1]).toMatchObject({ target: '✓', writtenBy: 'person', omitted: false });
  await save(node, { body: table(['Wifi', 'Soon'], ['Gym', 'No']) });
  expect([(await draft(node)).body, await codes(node)]).toEqual([
    table(['WIFI', 'SOON'], ['GYM', 'NO']),
    ['edit-replaced'],
  ]);
});

test.each([
  ['adds a stop', 'Quita (¡no borres!) Todo lo demás.'],
  ['leaves out a stop', 'Quita todo lo demás'],
])('machine text is paired sentence by sentence when the service %s', async (name, reply) => {
  const first = `Remove the rest, since it ${name}.`;
  google.replace(first, reply);
  const node = await createMaster({ body: `<p>${first} Wait a while. Start again.</p>` });
  expect((await segments(node)).map(({ target }) => target)).toEqual([reply, 'WAIT A WHILE.', 'START AGAIN.']);
  await handEdit(node, { body: `<p>${reply} WAIT un poco A WHILE. START AGAIN.</p>` });
  await save(node, { body: `<p>${first} Wait a while. Start over.</p>` });
  expect((await draft(node)).body).toBe(`<p>${reply} WAIT un poco A WHILE. START OVER.</p>`);
});

test.each([
  ['one word of its name', (dish, price) => ({ name: `${dish} of the day with bread and salted butter`, price })],
  ['its name and a price in a list of its own', (name, price) => ({ name, sizes: [{ price }] })],
])('under review, an item that changes %s does not lend the old name to the new price', async (_, item) => {
  const node = await createMaster({ menu: [item('Soup', 4)] }, { review: true });
  await approve(node);
  await save(node, { menu: [item('Lobster', 40)] });
  expect((await read(node, 'es')).menu).toEqual([item('Lobster', 40)]);
});
