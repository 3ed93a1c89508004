import { describe, expect, test } from 'vitest';
import { B, startServer } from '../support/server.ts';

const { ok, call, refusal, create, read, save, translations, defineType } = await startServer();
const at = (node) => `${B}/nodes/${node._doc}`;
const translate = (node, locale, body = { title: locale }, more = '') =>
  ok('POST', `${at(node)}/i18n?locale=${locale}${more}`, body);
const english = (properties) =>
  create({ ...properties, _features: { 'f:multilingual': {}, 'f:locale': { locale: 'en' } } });

describe('the best translation', async () => {
  const node = await english({ title: 'master', set: 'best' });
  for (const locale of ['es-MX', 'es', 'pt-PT', 'pt-BR', 'zh-TW', 'en-GB'])
    await translate(node, locale, { title: locale, set: 'best' });

  test.each([
    ['es_mx', 'es-MX'],
    ['es-AR', 'es'],
    ['pt', 'pt-BR'],
    ['pt-PT', 'pt-PT'],
    ['zh-HK', 'zh-TW'],
    ['zh-CN', 'master'],
    ['en-GB', 'en-GB'],
    ['en-US', 'master'],
    ['en', 'master'],
    ['ja', 'master'],
  ])('for %s is %s, in a read and in a query', async (locale, title) => {
    expect((await read(node, locale)).title).toBe(title);
    expect(await ok('POST', `${B}/nodes/query?locale=${locale}`, { set: 'best' })).toMatchObject({
      rows: [{ title }],
      total_rows: 1,
    });
  });

  test.each([
    ['fr, es;q=0.5, pt-PT;q=0.8', 'pt-PT'],
    ['en-US,en;q=0.9,es;q=0.8', 'master'],
    ['es;q=0, *, what is this', 'master'],
  ])('for Accept-Language "%s" is %s, unless the parameter says otherwise', async (header, title) => {
    const headers = { 'accept-language': header };
    expect((await ok('GET', at(node), undefined, headers)).title).toBe(title);
    expect((await ok('POST', `${B}/nodes/query?sort[_doc]=1`, { set: 'best', title }, headers)).total_rows).toBe(1);
    expect((await ok('GET', `${at(node)}?locale=es`, undefined, headers)).title).toBe('es');
    expect((await ok('POST', `${B}/nodes/query?locale=default`, { set: 'best' }, headers)).total_rows).toBe(7);
  });

  test('has its own _doc, and is always read as itself', async () => {
    const es = await read(node, 'es');
    expect((await read(es, 'pt')).title).toBe('es');
    expect((await call('PUT', at(node), es)).status).toBe(400);
  });
});

test('a localized query filters and sorts on the localized values', async () => {
  await translate(await english({ set: 'fruit', title: 'Apple' }), 'es', { set: 'fruit', title: 'Manzana' });
  await translate(await english({ set: 'fruit', title: 'Plum' }), 'es', { set: 'fruit', title: 'Ciruela' });
  await create({ set: 'fruit', title: 'Kiwi' });
  const titles = async (filter) =>
    (await ok('POST', `${B}/nodes/query?locale=es&sort[title]=1`, filter)).rows.map(({ title }) => title);
  expect(await titles({ set: 'fruit' })).toEqual(['Ciruela', 'Kiwi', 'Manzana']);
  expect(await titles({ title: 'Apple' })).toEqual([]);
});

test('a hand-made translation makes its node a master, and leaves a master as it is', async () => {
  await defineType('my:page', {});
  const node = await create({ _type: 'my:page', title: 'Hello' });
  const de = await translate(node, 'de_DE', { title: 'Hallo' });
  expect(de).toMatchObject({ _type: 'my:page', title: 'Hallo' });
  expect(de._features).toEqual({
    'f:translation': { 'master-node-id': node._doc, locale: 'de-DE', edition: '1.0' },
    'f:locale': { locale: 'de-DE' },
  });
  const master = await read(node);
  expect(master._features).toEqual({ 'f:multilingual': { edition: '1.0' } });
  await translate(node, 'fr', { ...master, title: 'Bonjour' });
  await save(de, { title: 'Guten Tag' });
  expect(await read(node)).toEqual(master);
  expect((await ok('GET', `${at(node)}/i18n?locale=de`)).title).toBe('Guten Tag');
  expect((await ok('GET', `${at(node)}/i18n?locale=ja`)).title).toBe('Hello');
});

test('only the edition of the master is served', async () => {
  const node = await english({ title: 'master', set: 'editions' });
  await translate(node, 'de', { title: 'first', set: 'editions' });
  await translate(node, 'fr', { title: 'premier', set: 'editions' });
  await translate(node, 'de', { title: 'second', set: 'editions' }, '&edition=2.0');
  expect(await ok('GET', `${at(node)}/i18n/editions`)).toEqual({ editions: ['1.0', '2.0'] });
  expect(await ok('GET', `${at(node)}/i18n/locales?edition=1.0`)).toEqual({ locales: ['de', 'fr'] });
  expect((await ok('GET', `${at(node)}/i18n?locale=de&edition=2.0`)).title).toBe('second');
  expect((await read(node, 'de')).title).toBe('first');
  await ok('POST', `${at(node)}/features/f:multilingual`, { edition: '2.0' });
  expect([(await read(node, 'de')).title, (await read(node, 'fr')).title]).toEqual(['second', 'master']);
  expect((await ok('POST', `${B}/nodes/query?locale=de`, { set: 'editions' })).rows).toMatchObject([
    { title: 'second' },
  ]);
});

test("a type that changes its masters' edition changes what queries find", async () => {
  const type = await defineType('my:dated', {}, { mandatoryFeatures: { 'f:multilingual': {} } });
  await translate(await create({ _type: 'my:dated', title: 'master' }), 'de');
  await save(type, { mandatoryFeatures: { 'f:multilingual': { edition: 'next' } } });
  expect((await ok('POST', `${B}/nodes/query?locale=de`, { _type: 'my:dated' })).rows).toMatchObject([
    { title: 'master' },
  ]);
});

test('there is one translation per locale and edition, however many try at once', async () => {
  const node = await english({});
  const replies = await Promise.all([1, 2, 3, 4].map(() => call('POST', `${at(node)}/i18n?locale=de`, {})));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  expect(await translations(node)).toHaveLength(1);
});

test('a translation keeps its master, locale and type, and is no master itself', async () => {
  const node = await english({});
  const de = await translate(node, 'de');
  const withFeature = (qname, config) => refusal('POST', `${at(de)}/features/${qname}`, config);
  expect(await withFeature('f:translation', { ...de._features['f:translation'], locale: 'fr' })).toMatch(
    /^400 .*cannot change/,
  );
  expect(await withFeature('f:multilingual', {})).toMatch(/^400 .*cannot be combined with f:translation/);
  expect(await refusal('DELETE', `${at(de)}/features/f:translation`)).toMatch(/^400 .*stays one/);
  expect(await refusal('POST', `${at(de)}/i18n?locale=fr`)).toMatch(/^400 .*itself a translation/);
  expect(await refusal('POST', `${at(node)}/i18n?locale=en`)).toMatch(/^400 .*itself in en/);
  expect(await refusal('POST', `${at(node)}/i18n?locale=fr`, { _type: 'a:linked' })).toMatch(
    /^400 .*type of its master/,
  );
  const orphan = { _features: { 'f:translation': { 'master-node-id': 'nobody', locale: 'fr' } } };
  expect(await refusal('POST', `${B}/nodes`, orphan)).toMatch(/^400 .*no master "nobody"/);
});

test('deleting a translation uncovers the master, and deleting the master takes the rest', async () => {
  const node = await english({ title: 'master', set: 'gone' });
  const [de, fr] = [await translate(node, 'de', { set: 'gone' }), await translate(node, 'fr', { set: 'gone' })];
  await ok('DELETE', at(de));
  expect((await ok('POST', `${B}/nodes/query?locale=de`, { set: 'gone' })).rows).toMatchObject([{ title: 'master' }]);
  await ok('DELETE', at(node));
  expect((await call('GET', at(fr))).status).toBe(404);
});

test('a localized query that names a master gives its translation', async () => {
  const node = await english({ _qname: 'my:named', title: 'master' });
  await translate(node, 'de');
  for (const filter of [{ _doc: node._doc }, { _doc: { $in: [node._doc, 'nobody'] } }, { _qname: 'my:named' }]) {
    const rows = async (locale) => (await ok('POST', `${B}/nodes/query?locale=${locale}`, filter)).rows;
    expect([await rows('de'), await rows('fr')]).toMatchObject([[{ title: 'de' }], [{ title: 'master' }]]);
  }
});

test('without a sort, a localized list has the order of its masters, however late they were translated', async () => {
  const masters = await Promise.all([1, 2, 3, 4, 5, 6].map((n) => english({ set: 'order', n })));
  const order = async (locale) =>
    (await ok('POST', `${B}/nodes/query?locale=${locale}`, { set: 'order' })).rows.map(({ n }) => n);
  const before = await order('default');
  for (const node of masters.slice(1)) await translate(node, 'es', { set: 'order', n: node.n });
  expect(await order('es')).toEqual(before);
});
