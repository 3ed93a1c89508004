import { describe, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { content, startTranslating } from '../support/translating.ts';

const server = await startTranslating();
const { ok, call, refusal, createMaster, read, save, status, draft, handEdit, act, fields, approve, google, busyJobs } =
  server;
const at = (node, rest = '') => `${B}/nodes/${node._doc}${rest}`;
const shown = async (node, locale = 'es') => content(await read(node, locale));
const configure = (node, config) => save(node, (it) => Object.assign(it._features['f:auto-translate'], config));
const states = async (node) => (await status(node)).map(({ locale, state }) => `${locale} ${state}`);

async function runBulk(node) {
  await ok('POST', `${B}/i18n/runs`, { query: { _doc: node._doc } });
  await expect.poll(busyJobs).toBe(0);
}

describe('a translation that is no target', () => {
  test('follows copied values and removals, sends nothing, and shows in status', async () => {
    const node = await createMaster({ title: 'May sale', price: 1, note: 'Old claim' }, { locales: ['es', 'de'] });
    await configure(node, { locales: ['de'] });
    await save(node, { price: 2, note: undefined });
    expect([await shown(node), await states(node)]).toEqual([
      { title: 'MAY SALE', price: 2 },
      ['de current', 'es current'],
    ]);
    google.reset();
    await save(node, { title: 'June sale' });
    expect([await states(node), google.calls.map(({ to }) => to)]).toEqual([['de current', 'es stale'], ['de']]);
    expect((await status(node))[1].problems).toMatchObject([{ path: 'title', code: 'stale', newSource: 'June sale' }]);
    await configure(node, { locales: ['es'] });
    expect(await shown(node)).toEqual({ title: 'JUNE SALE', price: 2 });
  });

  test('made by hand, goes offline with its master, and says what it lacks', async () => {
    const node = await createMaster({ title: 'Fair', note: 'Free entry', state: 'live' }, { when: { state: 'live' } });
    await ok('POST', at(node, '/i18n?locale=it&wait=true'), { title: 'Fiera', state: 'live' });
    await save(node, { state: 'draft' });
    expect(await shown(node, 'it')).toEqual({ title: 'Fiera', state: 'draft' });
    expect((await status(node))[1]).toMatchObject({ locale: 'it', problems: [{ path: 'note', code: 'omitted' }] });
  });

  test('is counted by coverage as status shows it once its locale is back, and a bulk run brings it up', async () => {
    const setLocales = (locales) => ok('PUT', '/projects/default', { locales });
    const counts = async () => (await ok('GET', `${B}/i18n/coverage`)).locales.find(({ locale }) => locale === 'pl');
    await setLocales(['pl']);
    const node = await createMaster({ title: 'Old deal' }, { locales: [] });
    await setLocales([]);
    await save(node, { title: 'New deal' });
    await setLocales(['pl']);
    expect([await states(node), await counts()]).toMatchObject([['pl stale'], { total: 1, stale: 1 }]);
    await runBulk(node);
    expect([await states(node), await counts()]).toMatchObject([['pl current'], { total: 1, current: 1 }]);
  });
});

describe('a value that "when" compares', () => {
  const create = () => createMaster({ meta: { state: 'live', note: 'For all' } }, { when: { 'meta.state': 'live' } });

  test.each([
    ['written', { meta: { state: 'draft', note: 'FOR ALL' } }],
    ['removed', { meta: { note: 'FOR ALL' } }],
    ['removed with its object', { meta: undefined }],
  ])('cannot be %s by a translator', async (_, change) => {
    const es = await draft(await create());
    expect(await refusal('PUT', at(es), { ...es, ...change })).toMatch(/^400 meta.* is compared by "when"/);
  });

  test('cannot be locked, even as part of an object', async () => {
    const node = await create();
    expect(await refusal('POST', at(node, '/i18n/lock?locale=es'), { path: 'meta/state' })).toMatch(/^400 .*"when"/);
    await act(node, 'lock', 'meta');
    await save(node, { meta: { state: 'draft', note: 'For none' } });
    expect(await shown(node)).toEqual({ meta: { state: 'draft', note: 'FOR ALL' } });
    expect((await fields(node))['meta/note']).toMatchObject({ locked: true, state: 'stale' });
  });
});

describe('an item that another replaces', () => {
  const soup = { name: 'Onion soup', price: 4, unit: 'Each' };
  const lobster = { name: 'Whole grilled lobster', price: 40, unit: 'Each' };

  test('lends it no name in an outage, even a locked one, but what has not changed stays', async () => {
    const node = await createMaster({ menu: [soup] }, { keepEdits: true });
    await handEdit(node, { menu: [{ name: 'Sopa', price: 4, unit: 'Unidad' }] });
    google.hold();
    await save(node, { menu: [lobster] }, '');
    await expect.poll(() => shown(node)).toEqual({ menu: [{ ...lobster, unit: 'Unidad' }] });
    google.release();
    await expect.poll(busyJobs).toBe(0);
    expect((await shown(node)).menu[0].name).toBe('WHOLE GRILLED LOBSTER');
    expect(await status(node)).toMatchObject([{ problems: [{ path: 'menu[0]/name', code: 'edit-replaced' }] }]);
  });

  test('keeps a correction that is out of sight while someone writes over the source that stands in', async () => {
    const item = (text, price) => [{ id: 1, text, price }];
    const node = await createMaster({ menu: item('Hot soup. Comes with bread.', 4), on: true }, { when: { on: true } });
    await handEdit(node, { menu: item('HOT SOUP. Viene con pan.', 4) });
    await save(node, { menu: item('Cold lobster salad. Comes with bread. Phone first.', 40), on: false });
    await handEdit(node, { menu: item('Cold lobster salad. Comes with bread. Llame antes.', 40) });
    await save(node, { on: true });
    expect((await shown(node)).menu).toEqual(item('COLD LOBSTER SALAD. Viene con pan. Llame antes.', 40));
  });

  test.each([{}, { id: 1 }])('lends it no approved name under review, with %j', async (id) => {
    const node = await createMaster({ menu: [{ ...id, ...soup }] }, { review: true });
    await approve(node);
    await save(node, { menu: [{ ...id, ...lobster }] });
    expect(await shown(node)).toEqual({ menu: [{ ...id, ...lobster, unit: 'EACH' }] });
    await approve(node);
    expect((await shown(node)).menu[0].name).toBe('WHOLE GRILLED LOBSTER');
  });
});

describe('a property that is renamed or moved keeps its edits and locks', () => {
  const text = 'Seeds for the birds. Water for the bees.';
  const edited = 'Semillas para las aves. WATER FOR THE BEES.';
  const move = (from, path) => (node) => ok('PATCH', at(node, '?wait=true'), [{ op: 'move', from, path }]);

  test.each([
    ['by PATCH', move('/teaser', '/summary'), 'summary'],
    ['into an object', move('/teaser', '/box/teaser'), 'box/teaser'],
    ['into an array', move('/teaser', '/list/0'), 'list[0]'],
    ['over another', move('/teaser', '/box/label'), 'box/label'],
    ['by PUT', (node) => save(node, { teaser: undefined, seo: { lead: text } }), 'seo/lead'],
    ['down into its own place', (node) => save(node, { teaser: { short: text } }), 'teaser/short'],
  ])('%s', async (_, change, path) => {
    const node = await createMaster({ teaser: text, box: { label: 'Garden' }, list: ['Spade'] }, { keepEdits: true });
    await handEdit(node, { teaser: edited });
    await change(node);
    const rows = await fields(node);
    expect([rows[path], rows.teaser]).toMatchObject([{ value: edited, locked: true, writtenBy: 'person' }, undefined]);
    expect(await status(node)).toMatchObject([{ state: 'current', problems: [] }]);
  });

  test('when it is reworded in the same save, when two change places, and in each item of an array', async () => {
    const node = await createMaster({
      teaser: text,
      a: 'North',
      b: 'South',
      list: [
        { name: 'Rake', n: 1 },
        { name: 'Hoe', n: 2 },
      ],
    });
    await handEdit(node, {
      teaser: edited,
      a: 'Norte',
      b: 'Sur',
      list: [
        { name: 'Rastrillo', n: 1 },
        { name: 'Azada', n: 2 },
      ],
    });
    await save(node, {
      teaser: undefined,
      summary: text.replace('bees', 'wasps'),
      a: 'South',
      b: 'North',
      list: [
        { title: 'Rake', n: 1 },
        { title: 'Hoe', n: 2 },
      ],
    });
    expect(await shown(node)).toEqual({
      summary: 'Semillas para las aves. WATER FOR THE WASPS.',
      a: 'Sur',
      b: 'Norte',
      list: [
        { title: 'Rastrillo', n: 1 },
        { title: 'Azada', n: 2 },
      ],
    });
  });
});

describe('a copy', () => {
  const copyOf = (node) => ok('POST', at(node, '/copy?wait=true'));

  test('has the attachments, translations, edits and locks, costs nothing, and goes its own way', async () => {
    const own = {
      stock: { type: 'number', perLocale: true },
      slug: { type: 'string', format: 'slug', perLocale: true },
    };
    await server.defineType('my:item', own);
    const node = await createMaster({
      _type: 'my:item',
      title: 'Kite',
      body: 'It flies. It is red.',
      stock: 5,
      slug: 'kite',
    });
    await handEdit(node, { title: 'Cometa', body: 'Vuela. IT IS RED.', stock: 7 });
    await act(node, 'lock', 'title');
    await ok('POST', at(node, '/attachments/notes?wait=true'), 'Some notes', { 'content-type': 'text/plain' });
    await approve(node);
    google.reset();
    const copy = await copyOf(node);
    expect([content(copy), google.attempts]).toEqual([{ title: 'Kite', body: 'It flies. It is red.', stock: 5 }, 0]);
    expect((await call('GET', at(copy, '/attachments/notes'))).text).toBe('Some notes');
    expect(await status(copy)).toMatchObject([{ state: 'current', approved: false }]);
    await save(copy, { title: 'Big kite', body: 'It flies. It is blue.' });
    expect(await shown(copy)).toEqual({ title: 'Cometa', body: 'Vuela. IT IS BLUE.', stock: 7 });
    expect((await shown(node)).body).toBe('Vuela. IT IS RED.');
  });

  test('of a master without the feature has its translations as they are', async () => {
    const node = await server.create({ title: 'Map', n: 1, _features: { 'f:multilingual': {} } });
    const es = await ok('POST', at(node, '/i18n?locale=es'), { title: 'Mapa', n: 1 });
    await save(node, { n: 2, note: 'Folded' });
    expect(await shown(await copyOf(node))).toEqual({ title: 'Mapa', n: 1 });
    expect(await refusal('POST', at(es, '/copy'))).toMatch(/^400 .*copy its master/);
  });
});

test("a changed glossary marks the texts that have the term, and a bulk run applies it to the machine's", async () => {
  const node = await createMaster({
    title: 'Pack a compass',
    body: 'The compass is new. A compass helps.',
    note: 'Boots',
  });
  await handEdit(node, { body: 'El compás es nuevo. A COMPASS HELPS.' });
  const problems = async () => (await status(node))[0].problems.map(({ path, code }) => `${path} ${code}`);
  const entry = await ok('POST', '/projects/default/glossary', {
    term: 'compass',
    translation: 'brújula',
    locale: 'es',
  });
  expect(await problems()).toEqual(['title glossary', 'body glossary']);
  await runBulk(node);
  expect([await shown(node), await problems()]).toEqual([
    { title: 'PACK A brújula', body: 'El compás es nuevo. A brújula HELPS.', note: 'BOOTS' },
    [],
  ]);
  expect((await server.segments(node))[1].warnings).toMatchObject([{ code: 'glossary' }]);
  await ok('DELETE', `/projects/default/glossary/${entry._doc}`);
  expect(await problems()).toEqual(['title glossary', 'body glossary']);
  await runBulk(node);
  expect(await shown(node)).toMatchObject({ title: 'PACK A COMPASS', body: 'El compás es nuevo. A COMPASS HELPS.' });
});
