import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startSite } from '../support/site.ts';

const site = await startSite();
const query = (filter, params = 'locale=es', as = site) => as.call('POST', `${B}/nodes/query?${params}`, filter);

test('a localized read or row lists inherited attachments and its language, and saving it stores none', async () => {
  const node = await site.published({ title: 'Mill' });
  await site.attach(node, 'photo', 'Shared');
  await site.attach(await site.draft(node), 'leaflet', 'Spanish');
  const read = await site.call('GET', `${B}/nodes/${node._doc}?locale=es-MX`);
  const listed = await query({ _doc: node._doc });
  for (const row of [read.body, listed.body.rows[0]])
    expect(Object.keys(row._attachments)).toEqual(['photo', 'leaflet']);
  const fallback = await site.call('GET', `${B}/nodes/${node._doc}?locale=fr`);
  expect([read, listed, fallback].map(({ headers }) => headers.get('content-language'))).toEqual(['es', 'es', 'en']);

  const saved = await site.ok('PUT', `${B}/nodes/${read.body._doc}`, read.body);
  expect(Object.keys(saved._attachments)).toEqual(['leaflet']);
  // Both files came after the publication.
  expect((await site.reader.read(node, 'es'))._attachments).toBeUndefined();
  expect((await query({ _doc: node._doc }, 'locale=es', site.reader)).body.rows[0]._attachments).toBeUndefined();
});

test("a filter on a reference matches the translation's id, which a localized row shows", async () => {
  const topic = await site.create({ _type: 'site:topic', title: 'Water' });
  const weir = await site.article({
    title: 'Weir',
    price: 7,
    topic: { id: topic._doc },
    related: [{ id: topic._doc }],
  });
  await site.article({ title: 'Road', price: 7 });
  const { id } = (await site.read(weir, 'es')).topic;
  expect(id).not.toBe(topic._doc);
  const titles = async (filter) => (await query({ price: 7, ...filter })).body.rows.map(({ title }) => title);
  for (const filter of [
    { 'topic.id': id },
    { 'topic.id': topic._doc },
    { $or: [{ 'related.0.id': { $in: [id] } }] },
    { 'related.id': { $all: [id] } },
    { related: { $elemMatch: { id } } },
  ])
    expect(await titles(filter)).toEqual(['WEIR']);
  for (const not of [{ $ne: id }, { $nin: [id] }, { $not: { $eq: id } }])
    expect(await titles({ 'topic.id': not })).toEqual(['ROAD']);
});

test("a keyword that is nearly one of Dragoman's gets a warning, which is not stored", async () => {
  const sku = { type: 'string', translatible: false, widget: 'text', default: { indexd: 1 } };
  const parts = { type: 'array', items: { per_locale: true } };
  const saved = await site.defineType('shop:item', { sku, parts, index: { type: 'number' } }, { mandatoryFeature: {} });
  expect(saved._warnings).toEqual([
    'mandatoryFeature is no keyword and has no effect; did you mean "mandatoryFeatures"?',
    'properties/sku/translatible is no keyword and has no effect; did you mean "translatable"?',
    'properties/parts/items/per_locale is no keyword and has no effect; did you mean "perLocale"?',
  ]);
  const mended = await site.ok('PUT', `${B}/nodes/shop:item`, {
    ...saved,
    properties: {},
    mandatoryFeature: undefined,
  });
  expect(mended._warnings).toBeUndefined();
});
