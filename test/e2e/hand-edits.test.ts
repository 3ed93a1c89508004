import { describe, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const { ok, refusal, createMaster, read, save, status, touch, handEdit, act, fields, google, busyJobs } =
  await startTranslating();
const spanish = async (node) => content(await read(node, 'es'));
const paragraphs = (...texts) => texts.map((text) => `<p>${text}</p>`).join('\n');

describe('hand edits', () => {
  test('each field says who wrote it last', async () => {
    const node = await createMaster({ a: 'By machine', b: 'By hand', n: 1 });
    await handEdit(node, { b: 'A mano' });
    expect(await fields(node)).toMatchObject({
      a: { writtenBy: 'machine', source: 'By machine', value: 'BY MACHINE', translatable: true },
      b: { writtenBy: 'person', editor: 'admin', locked: false, state: 'current' },
      n: { translatable: false },
    });
  });

  test('paragraphs whose source did not change keep their wording, edit after edit', async () => {
    const node = await createMaster({ body: paragraphs('First part.', 'Second part.') });
    await handEdit(node, { body: paragraphs('Primera <b>parte</b>.', 'SECOND PART.') });
    google.reset();
    await save(node, { body: paragraphs('New start.', 'First part.', 'Other part.') });
    await save(node, { body: paragraphs('First part.', 'Other part.') });
    expect((await spanish(node)).body).toBe(paragraphs('Primera <b>parte</b>.', 'OTHER PART.'));
    expect([google.sent.sort(), await status(node)]).toMatchObject([
      ['New start.', 'Other part.'],
      [{ state: 'current', problems: [] }],
    ]);
  });

  test.each([
    ['its source changes', (node) => save(node, { title: 'New words' })],
    ['its source goes', (node) => save(node, { title: undefined })],
    ['the master is touched', (node) => touch(node)],
  ])('when one is replaced because %s, status points to the version that has it', async (_, replace) => {
    const node = await createMaster({ title: 'Old words' });
    await handEdit(node, { title: 'Palabras' });
    await replace(node);
    const [{ state, translationId, problems }] = await status(node);
    expect([state, problems]).toMatchObject(['current', [{ path: 'title', code: 'edit-replaced' }]]);
    expect((await ok('GET', `${B}/nodes/${translationId}/versions/${problems[0].version}`)).title).toBe('Palabras');
  });

  test.each([
    ['whole', (node, old, text) => spanish(node).then(({ body }) => handEdit(node, { body: body.replace(old, text) }))],
    [
      'by sentence',
      async (node, old, target) => {
        const address = `${B}/nodes/${(await status(node))[0].translationId}/i18n/segments`;
        const { id } = (await ok('GET', address)).rows.find((row) => row.target === old);
        await ok('PUT', `${address}/${id}`, { target });
      },
    ],
  ])('that report ends when each such sentence is corrected again: %s', async (how, correct) => {
    const body = (n) => paragraphs(`We have ${n} rooms ${how}.`, `It takes ${n} days.`, 'Come soon.', 'Stay long.');
    const node = await createMaster({ title: `Inn ${how}`, body: body(2) });
    const reported = async () => (await status(node))[0].problems.map(({ path }) => path).sort();
    await correct(node, `WE HAVE 2 ROOMS ${how.toUpperCase()}.`, 'Tenemos 2 salas.');
    await correct(node, 'IT TAKES 2 DAYS.', 'Tarda 2 días.');
    await handEdit(node, { title: 'Posada' });
    await save(node, { title: 'Hotel', body: body(3) });
    await correct(node, 'COME SOON.', 'Ven pronto.');
    await correct(node, 'IT TAKES 3 DAYS.', 'Tarda 3 días.');
    expect(await reported()).toEqual(['body', 'title']);
    await correct(node, `WE HAVE 3 ROOMS ${how.toUpperCase()}.`, 'Tenemos 3 salas.');
    expect(await reported()).toEqual(['title']);
    await handEdit(node, { title: 'Hostal' });
    expect(await reported()).toEqual([]);
  });

  test('one made while a job is in flight is not overwritten by that job', async () => {
    const node = await createMaster({ title: 'Before it', note: 'Old note', body: paragraphs('One.', 'Two.') });
    google.reset();
    google.hold();
    await save(node, { title: 'During it', note: 'New note', body: paragraphs('One.', 'Three.') }, '');
    await expect.poll(() => google.requests).toBeGreaterThan(0);
    await handEdit(node, { title: 'Durante', body: paragraphs('Uno.', 'TWO.') }, '');
    google.release();
    await expect.poll(busyJobs).toBe(0);
    expect(await spanish(node)).toEqual({ title: 'Durante', note: 'NEW NOTE', body: paragraphs('Uno.', 'THREE.') });
    expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
  });

  test('a removed property stays removed until its source changes, and one of their own stays for good', async () => {
    const node = await createMaster({ a: 'Not wanted', b: { c: 'Nor this' }, n: 1 });
    await handEdit(node, { a: undefined, b: undefined, own: 'Mío' });
    await save(node, { n: 2 });
    expect(await spanish(node)).toEqual({ n: 2, own: 'Mío' });
    await save(node, { a: 'Wanted now' });
    await touch(node);
    expect(await spanish(node)).toEqual({ a: 'WANTED NOW', b: { c: 'NOR THIS' }, n: 2, own: 'Mío' });
  });
});

describe('locks', () => {
  async function staleTitle() {
    const node = await createMaster({ title: 'Old title' }, { keepEdits: true });
    await handEdit(node, { title: 'Título' });
    await save(node, { title: 'New title' });
    return node;
  }

  test('a locked value survives update and touch, and is stale with a suggestion', async () => {
    const node = await staleTitle();
    await touch(node, '&fresh=true');
    expect(await spanish(node)).toEqual({ title: 'Título' });
    const problem = {
      path: 'title',
      code: 'stale',
      oldSource: 'Old title',
      newSource: 'New title',
      suggestion: 'NEW TITLE',
    };
    expect(await status(node)).toMatchObject([{ state: 'stale', problems: [problem] }]);
  });

  test.each([
    ['accept', (node) => act(node, 'accept', 'title'), { value: 'NEW TITLE', writtenBy: 'machine', locked: true }],
    ['confirm', (node) => act(node, 'confirm', 'title'), { value: 'Título', writtenBy: 'person', locked: true }],
    ['unlock', (node) => act(node, 'unlock', '/title'), { value: 'NEW TITLE', locked: false }],
    ['a new edit', (node) => handEdit(node, { title: 'Nuevo' }), { value: 'Nuevo', locked: true }],
    ['the old source', (node) => save(node, { title: 'Old title' }), { value: 'Título', locked: true }],
  ])('%s resolves a stale field', async (_, resolve, field) => {
    const node = await staleTitle();
    await resolve(node);
    expect([await fields(node), await status(node)]).toMatchObject([{ title: field }, [{ state: 'current' }]]);
  });

  test('any path can be locked: a number, a whole object, a key with a slash, or one whose source goes', async () => {
    const node = await createMaster({
      price: 1,
      card: { a: 'One word' },
      'a/b': 'Odd key',
      box: { kept: 'Stays on', lost: 'Goes off' },
    });
    for (const path of ['price', 'card', 'a/b', 'box/kept']) await act(node, 'lock', path);
    await save(node, { price: 2, card: { a: 'Two words', b: 3 }, 'a/b': 'Even key', box: undefined });
    expect(await spanish(node)).toEqual({
      price: 1,
      card: { a: 'ONE WORD' },
      'a/b': 'ODD KEY',
      box: { kept: 'STAYS ON' },
    });
    for (const path of ['price', 'card', 'a/b', 'box/kept']) await act(node, 'accept', path);
    expect([await spanish(node), await status(node)]).toMatchObject([
      { price: 2, card: { a: 'TWO WORDS', b: 3 }, 'a/b': 'EVEN KEY' },
      [{ state: 'current' }],
    ]);
    expect((await spanish(node)).box).toBeUndefined();
  });

  test('a source that the translator has not seen cannot be confirmed', async () => {
    const path = `${B}/nodes/${(await staleTitle())._doc}/i18n/confirm?locale=es`;
    expect(await refusal('POST', path, { path: 'title', source: 'Old title' })).toMatch(/^409 .*newer source/);
    await ok('POST', path, { path: 'title', source: 'New title' });
  });

  test('what cannot be done is refused', async () => {
    const node = await createMaster({ title: 'Up to date' });
    const post = (name, locale, path) =>
      refusal('POST', `${B}/nodes/${node._doc}/i18n/${name}?locale=${locale}`, { path });
    expect(await post('lock', 'es', 'nothing')).toMatch(/^400 .*no field "nothing"/);
    expect(await post('lock', 'fr', 'title')).toMatch(/^404 .*no fr translation/);
    expect(await post('accept', 'es', 'title')).toMatch(/^409 .*not stale/);
  });
});

describe('array items', () => {
  test.each([
    ['id', (name, text) => ({ id: name, text })],
    ['_key', (name, text) => ({ _key: name, text })],
    ['content', (_, text) => ({ text })],
  ])('keep their edits and locks, by %s, when others come, go and move', async (_, item) => {
    const [a, b, c] = [item('a', 'Red apple'), item('b', 'Ripe yellow banana'), item('c', 'Dark cherry')];
    const node = await createMaster({ list: [a, b, c] });
    await handEdit(node, (es) => Object.assign(es, { list: [es.list[0], item('b', 'Plátano'), item('c', 'Cereza')] }));
    await act(node, 'lock', 'list[1]/text');
    await save(node, { list: [c, item('d', 'Sweet date'), item('e', 'Elder berry'), item('b', 'Ripe green banana')] });
    expect((await spanish(node)).list.map(({ text }) => text)).toEqual([
      'Cereza',
      'SWEET DATE',
      'ELDER BERRY',
      'Plátano',
    ]);
    expect(await status(node)).toMatchObject([{ problems: [{ path: 'list[3]/text', code: 'stale' }] }]);
  });

  test('an item with another id inherits nothing from the one in whose place it stands', async () => {
    const node = await createMaster({ list: [{ id: 1, text: 'First item' }] }, { keepEdits: true });
    await handEdit(node, { list: [{ id: 1, text: 'Primero' }] });
    await save(node, { list: [{ id: 2, text: 'First item' }] });
    expect((await spanish(node)).list).toEqual([{ id: 2, text: 'FIRST ITEM' }]);
    expect(await status(node)).toMatchObject([{ problems: [{ path: 'list[0]', code: 'edit-replaced' }] }]);
  });

  test("a translator's own order, additions and removals hold until a touch", async () => {
    const node = await createMaster({ tags: ['ant', 'bee', 'cat', 'dog'] });
    await handEdit(node, { tags: ['CAT', 'ANT', 'mío', 'DOG'] });
    await save(node, { tags: ['ant', 'bee', 'cow', 'dog', 'eel'] });
    expect((await spanish(node)).tags).toEqual(['COW', 'ANT', 'mío', 'DOG', 'EEL']);
    await touch(node);
    expect((await spanish(node)).tags).toEqual(['ANT', 'BEE', 'COW', 'DOG', 'EEL']);
  });
});

test('masters are listed with their status, by words in any language and by state', async () => {
  const stale = await createMaster({ title: 'Listed lynx', body: 'Long text', shelf: 9 }, { keepEdits: true });
  await handEdit(stale, { title: 'Lince' });
  await save(stale, { title: 'Listed wild lynx' });
  const gone = await createMaster({ title: 'Listed mole', shelf: 9 });
  await ok('DELETE', `${B}/nodes/${(await read(gone, 'es'))._doc}`);
  const list = (body, params = '') => ok('POST', `${B}/i18n/status/query${params}`, { query: { shelf: 9 }, ...body });
  const titles = async (...args) => (await list(...args)).rows.map(({ node }) => node.title);
  expect(await titles({}, '?sort[title]=1')).toEqual(['Listed mole', 'Listed wild lynx']);
  expect(await titles({ search: 'listed' }, '?sort[title]=-1&skip=1')).toEqual(['Listed mole']);
  expect(await titles({ state: 'missing' })).toEqual(['Listed mole']);
  expect(await titles({ state: 'stale', locale: 'de' })).toEqual([]);
  expect(await list({ search: 'lince', state: 'stale' })).toMatchObject({
    total_rows: 1,
    rows: [{ node: { _doc: stale._doc }, status: [{ state: 'stale' }] }],
  });
});
