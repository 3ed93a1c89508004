import sharp from 'sharp';
import { expect, onTestFinished, test, vi } from 'vitest';
import { OpenBranch } from '../../src/repository/open-branch.ts';
import { B, client } from '../support/server.ts';
import { D, startSite } from '../support/site.ts';

const site = await startSite();
const { ok, save, article, publish, published, live, visit, attach, setDelivery, reader, handEdit } = site;

const list = async (query) => (await visit('/nodes', query)).body;
const titles = async (query) => (await list(query)).rows.map(({ title }) => title);
const refusal = (path, query) => visit(path, query).then(({ status, body }) => `${status} ${body.message}`);
const on = (shelf) => JSON.stringify({ shelf });

/** The store's reads during `work`, by method. */
async function storeReads(work) {
  await expect.poll(site.busyJobs).toBe(0);
  const spy = vi.spyOn(OpenBranch.prototype, 'project');
  await visit('/nodes', { limit: 0 });
  const { store } = spy.mock.contexts[0];
  spy.mockRestore();
  const spies = ['get', 'getMany', 'query', 'count'].map((name) => [name, vi.spyOn(store, name)]);
  await work();
  const isContent = ([collection]) => !collection.name.startsWith('job');
  const counts = Object.fromEntries(spies.map(([name, it]) => [name, it.mock.calls.filter(isContent).length]));
  for (const [, it] of spies) it.mockRestore();
  return counts;
}

test('a visitor gets publishable nodes of a public project; a token also gets live nodes, and never drafts', async () => {
  const plain = await site.create({ title: 'Plain', shelf: 1 });
  await published({ title: 'Shown', shelf: 1 });
  await article({ title: 'Draft', shelf: 1 });
  const byToken = async (caller) =>
    (await caller.ok('GET', `${D}/nodes?filter=${on(1)}&sort=title`)).rows.map((it) => it.title);
  expect([await titles({ filter: on(1) }), await byToken(reader), await byToken(site)]).toEqual([
    ['Shown'],
    ['Plain', 'Shown'],
    ['Plain', 'Shown'],
  ]);
  for (const id of [plain._doc, 'site:article', 'root']) expect((await visit(`/nodes/${id}`)).status).toBe(404);
  expect((await client(site.url, 'wrong').call('GET', `${D}/nodes`)).status).toBe(401);
  await setDelivery({});
  expect([(await visit('/nodes')).status, await byToken(reader)]).toEqual([401, ['Plain', 'Shown']]);
  await expect(setDelivery({ public: 'false' })).rejects.toThrow(/400.*delivery\/public must be boolean/);
  await setDelivery({ public: true });
});

test('a row is flat, has the ids of masters, and names no user', async () => {
  const topic = await published({ _type: 'site:topic', title: 'Rivers' });
  const node = await article({ title: 'Ford', topic: { id: topic._doc, note: 7 } });
  const { objectId } = (await attach(node, 'map', 'A map'))._attachments.map;
  await publish(node);
  const { body, headers } = await visit(`/nodes/${(await site.draft(node))._doc}`, { locale: 'es-MX' });
  const date = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(body).toEqual({
    _doc: node._doc,
    _type: 'site:article',
    _locale: 'es',
    _path: '/es/articulos/ford',
    title: 'FORD',
    slug: 'ford',
    topic: { id: topic._doc, _doc: topic._doc, _type: 'site:topic', _locale: 'es', title: 'RIVERS', note: 7 },
    _alternates: { en: '/en/articles/ford', es: '/es/articulos/ford', de: '/de/articles/de-ford' },
    _attachments: {
      map: { contentType: 'text/plain', length: 5, url: `${D}/nodes/${node._doc}/attachments/map?v=${objectId}` },
    },
    _created: date,
    _modified: date,
    _published: date,
  });
  expect(headers.get('content-language')).toBe('es');
  for (const filter of [{ _doc: node._doc }, { $or: [{ _doc: { $in: [node._doc] } }] }, { 'topic._doc': topic._doc }])
    expect(await titles({ locale: 'es', filter: JSON.stringify(filter) })).toEqual(['FORD']);
});

test('references are expanded in the same locale, with a number of reads that does not grow with the page', async () => {
  const parent = await published({ _type: 'site:topic', title: 'Water' });
  const hidden = await article({ title: 'Unseen' });
  for (let at = 0; at < 5; at++) {
    const topic = await published({ _type: 'site:topic', title: `Topic ${at}`, parent: { id: parent._doc } });
    const body = '<a href="/en/articles/ford">Ford</a>';
    await published({
      title: `Lock ${at}`,
      shelf: 2,
      body,
      topic: { id: topic._doc },
      related: [{ id: hidden._doc }, { id: parent._doc }],
    });
  }
  const query = { locale: 'es', filter: on(2), expand: 'topic.parent,related', sort: '_created' };
  const { rows } = await list({ ...query, fields: 'title,topic.parent.title' });
  const water = { _doc: parent._doc, _type: 'site:topic', _locale: 'es', title: 'WATER' };
  expect(rows[0]).toMatchObject({ title: 'LOCK 0', related: [{ ...water, _alternates: {} }] });
  expect([rows[0].body, rows[0].topic.title, rows[0].topic.parent]).toEqual([undefined, undefined, water]);
  // Each try spells `skip` anew, so that no cached reply answers it. Background work can only add reads.
  let skip = '';
  const reads = (limit) => {
    skip += '0';
    return storeReads(() => list({ ...query, limit, skip }));
  };
  // The first request for a sort fills caches, and so reads more.
  await vi.waitFor(async () => expect(await reads(5)).toEqual(await reads(1)), { timeout: 30_000 });
  // Stores that several servers share cache less, and each in its own way.
  if (process.env.TEST_STORE === 'sqlite')
    await expect.poll(() => reads(5)).toEqual({ get: 9, getMany: 16, query: 3, count: 2 });
});

test("a locale falls back along the project's chain, or not at all, in filters and counts too", async () => {
  const [both, german, english] = await Promise.all(
    ['A', 'B', 'C'].map((it) => article({ title: `Quay ${it}`, shelf: 3 })),
  );
  await publish(both);
  await publish(german, { locales: ['en', 'de'] });
  await publish(english, { locales: ['en'] });
  await site.createMaster({ title: 'Quay D', shelf: 3 }, { locales: ['de'] });
  const query = { filter: on(3), sort: 'title' };
  expect(await titles({ ...query, locale: 'gl' })).toEqual(['Quay A', 'Quay B', 'Quay C']);
  await setDelivery({ public: true, fallbacks: { gl: ['es', 'de'] } });
  expect(await titles({ ...query, locale: 'gl-ES' })).toEqual(['[de] Quay B', 'QUAY A', 'Quay C']);
  expect(await titles({ locale: 'gl', filter: JSON.stringify({ title: '[de] Quay B' }) })).toEqual(['[de] Quay B']);
  expect(await list({ ...query, locale: 'es', fallback: 'none' })).toMatchObject({
    total_rows: 1,
    rows: [{ title: 'QUAY A' }],
  });
  const counts = ['en', 'es', 'de', 'gl'].map(async (locale) => {
    const { total_rows, size } = await reader.ok('GET', `${D}/nodes?filter=${on(3)}&locale=${locale}&fallback=none`);
    return [total_rows, size];
  });
  expect(await Promise.all(counts)).toEqual([4, 1, 3, 0].map((it) => [it, it]));
  expect((await reader.ok('GET', `${D}/nodes?filter=${on(3)}&locale=gl`)).rows.map((it) => it._locale).sort()).toEqual([
    'de',
    'de',
    'en',
    'es',
  ]);
});

test('text sorts as its language does, and the last word of a search is a prefix', async () => {
  const _features = { 'f:auto-translate': { enabled: false } };
  for (const title of ['zebra crossing', 'Äpple crossword', 'banan', 'Apa'])
    await published({ title, shelf: 4, _features });
  expect(await titles({ filter: on(4), sort: 'title', locale: 'sv' })).toEqual([
    'Apa',
    'banan',
    'zebra crossing',
    'Äpple crossword',
  ]);
  expect(await titles({ filter: on(4), sort: '{"title":-1}', locale: 'de', skip: 1, limit: 2 })).toEqual([
    'banan',
    'Äpple crossword',
  ]);
  await published({ title: 'Banjo', shelf: 4, _features });
  expect(await titles({ filter: on(4), sort: 'title', locale: 'sv', skip: 1, limit: 2 })).toEqual(['banan', 'Banjo']);
  const found = ['cros', 'z', 'apple CROSS', 'zeb crossing', 'ross'].map(
    async (search) => (await list({ search })).total_rows,
  );
  expect(await Promise.all(found)).toEqual([2, 1, 1, 0, 0]);
});

test('an ETag outlives drafts, changes with what is published, and is answered without a query', async () => {
  const node = await published({ title: 'Sluice', shelf: 5 });
  const query = { locale: 'es', filter: on(5) };
  const { headers } = await visit('/nodes', query);
  expect(headers.get('cache-control')).toBe('public, max-age=60');
  const again = () => visit('/nodes', query, { 'if-none-match': `W/${headers.get('etag')}` });
  await article({ title: 'Another draft' });
  expect(await storeReads(async () => expect((await again()).status).toBe(304))).toMatchObject({ query: 0, count: 0 });
  await handEdit(node, { title: 'Esclusa' });
  expect((await again()).body.rows[0].title).toBe('Esclusa');

  const plain = await site.create({ title: 'Live' });
  const read = (etag = '') => reader.call('GET', `${D}/nodes/${plain._doc}`, undefined, { 'if-none-match': etag });
  const first = (await read()).headers;
  expect([first.get('cache-control'), (await read(first.get('etag'))).status]).toEqual(['private, max-age=60', 304]);
  await save(plain, { title: 'Changed' });
  expect((await read(first.get('etag'))).body.title).toBe('Changed');
});

test('what is unknown, or past a limit, is refused', async () => {
  const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  for (const [query, expected] of [
    [{ lcoale: 'es' }, /^400 There is no parameter "lcoale"/],
    [{ locale: 'no such' }, /^400/],
    [{ type: 'd:type' }, /^400 "d:type" is not a known type/],
    [{ fallback: 'es' }, /^400/],
    [{ filter: '{' }, /^400 "filter" must be a JSON object/],
    [{ filter: '{"$or":[{"_system.modified_by":"admin"}]}' }, /^400 Cannot filter or sort by "_system/],
    [{ sort: '_system.created_by' }, /^400 Cannot filter or sort/],
    [{ expand: 'topci' }, /^400 Cannot expand "topci"/],
    [{ limit: -1 }, /^400/],
    [{ limit: 101 }, /^413 Past the limit of 100 rows/],
    [{ fields: `${'a.'.repeat(5000)}a` }, /^413 Past the limit of 32 steps/],
    [{ skip: 1e9 }, /^413/],
    [{ expand: 'related.related.related.related' }, /^413 Past the limit of 3 levels/],
    [{ filter: JSON.stringify({ $or: many(21, (at) => ({ price: at })) }) }, /^413 Past the limit of 20 conditions/],
    [{ search: 'a'.repeat(201) }, /^413/],
  ])
    expect(await refusal('/nodes', query)).toMatch(expected);
  const loop = await article({ title: 'Loop' });
  await save(loop, { related: many(12, () => ({ id: loop._doc })) });
  await publish(loop);
  expect((await live(loop, 'es', { expand: 'related.related' })).related[11].related[11].title).toBe('LOOP');
  expect(await refusal(`/nodes/${loop._doc}`, { expand: 'related.related.related' })).toMatch(/^413 .*1000 expanded/);
});

test('a file comes in ranges, and an image in a fixed set of sizes, each made once', async () => {
  const node = await article({ title: 'Photo' });
  const png = await sharp({ create: { width: 300, height: 150, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  await attach(node, 'photo', png, 'image/png');
  await attach(node, 'text', '0123456789');
  await publish(node);
  const [photo, text] = ['photo', 'text'].map((id) => `/nodes/${node._doc}/attachments/${id}`);
  const ranges = ['2-4', '-3', '20-'].map(async (range) => {
    const reply = await visit(text, {}, { range: `bytes=${range}` });
    return [reply.status, reply.headers.get('content-range'), reply.text];
  });
  expect(await Promise.all(ranges)).toEqual([
    [206, 'bytes 2-4/10', '234'],
    [206, 'bytes 7-9/10', '789'],
    [416, 'bytes */10', ''],
  ]);
  const replies = await Promise.all([90, 100, 99].map((width) => visit(photo, { width, format: 'webp' })));
  expect(await sharp(replies[0].bytes).metadata()).toMatchObject({ format: 'webp', width: 100, height: 50 });
  replies.push(await visit(photo, { width: 100, format: 'webp', locale: 'es' }));
  expect(new Set(replies.map(({ headers }) => headers.get('etag'))).size).toBe(1);
  expect(await sharp((await visit(photo, { width: 1920 })).bytes).metadata()).toMatchObject({
    format: 'png',
    width: 300,
  });
  const { headers } = await site.visitor.call('GET', (await live(node, 'es'))._attachments.photo.url);
  expect(headers.get('cache-control')).toBe('public, max-age=31536000, immutable');
  expect(await refusal(photo, { width: 5000 })).toMatch(/^413/);
  expect(await refusal(photo, { format: 'tiff' })).toMatch(/^400/);
  expect(await refusal(text, { width: 100 })).toMatch(/^400 .*not an image/);
});

test('the sitemap has each published path with its alternates', async () => {
  await publish(await article({ title: 'Мост' }), { locales: ['en', 'es'] });
  await setDelivery({ public: true, siteUrl: 'https://example.com/' });
  const { text, headers } = await visit('/sitemap.xml');
  const [en, es] = ['en/articles', 'es/articulos'].map((it) => `https://example.com/${it}/%D0%BC%D0%BE%D1%81%D1%82`);
  const links = `<xhtml:link rel="alternate" hreflang="en" href="${en}"/><xhtml:link rel="alternate" hreflang="es" href="${es}"/>`;
  expect(text).toContain(`<url><loc>${en}</loc>${links}</url>\n<url><loc>${es}</loc>${links}</url>`);
  expect([headers.get('content-type'), text.includes('unseen')]).toEqual(['application/xml; charset=utf-8', false]);
});

test('a preview token shows drafts, approved or not, until it expires, and opens nothing else', async () => {
  const node = await article({ title: 'Garden', shelf: 6, _features: { 'f:auto-translate': { review: true } } });
  await attach(node, 'plan', 'The plan');
  await site.create({ title: 'Not for the site', shelf: 6 });
  expect(await reader.refusal('POST', `${B}/preview-tokens`, {})).toMatch(/^403/);
  const { token: preview } = await ok('POST', `${B}/preview-tokens`, { expiresIn: 60 });
  const { body, headers } = await visit('/resolve', { path: '/es/articulos/garden', preview });
  expect([body.title, headers.get('cache-control'), headers.get('etag')]).toEqual(['GARDEN', 'no-store', null]);
  expect((await site.visitor.call('GET', body._attachments.plan.url)).text).toBe('The plan');
  expect(await titles({ filter: on(6), locale: 'es', preview })).toEqual(['GARDEN']);
  expect((await client(site.url, preview).call('GET', `${B}/nodes/${node._doc}`)).status).toBe(401);
  const { _doc: elsewhere } = await ok('POST', '/repositories', {});
  expect((await site.visitor.call('GET', `/delivery/${elsewhere}/nodes?preview=${preview}`)).status).toBe(401);
  expect(await refusal('/nodes', { preview: preview.slice(1) })).toMatch(/^401/);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
  expect(await refusal('/nodes', { preview }).finally(() => vi.useRealTimers())).toMatch(/^401 .*expired/);
});

test('a time in a filter means the same in any zone and precision', async () => {
  const node = await site.published({ title: 'Sundial' });
  const ms = Date.parse((await site.live(node))._published);
  const count = async (_published) =>
    (await site.visit('/nodes', { filter: JSON.stringify({ _doc: node._doc, _published }) })).body.total_rows;
  const inZone = (at, hours) => new Date(at + hours * 3_600_000).toISOString().replace('Z', `+0${hours}:00`);
  const toTheSecond = new Date(ms).toISOString().replace(/\.\d+/, '');
  const conditions = [
    inZone(ms, 2),
    { $gte: inZone(ms, 9) },
    { $gte: toTheSecond },
    { $lte: ms },
    { $lt: inZone(ms, 2) },
  ];
  expect(await Promise.all(conditions.map(count))).toEqual([1, 1, 1, 1, 0]);
});

test('a page of any origin may read a preview, and the refusal of its token', async () => {
  const { token } = await site.ok('POST', `${B}/preview-tokens`, {});
  const ask = async (path, query) => {
    const { status, headers } = await site.visit(path, query);
    return [status, headers.get('access-control-allow-origin')];
  };
  await site.setDelivery({ public: false });
  expect(await ask('/nodes', { preview: token })).toEqual([200, '*']);
  expect(await ask('/nodes', {})).toEqual([401, null]);
  await site.setDelivery({ public: true });
  expect(await ask('/nodes', { preview: 'expired' })).toEqual([401, '*']);
  expect(await ask('/graphql', { preview: 'expired', query: '{ nodes_count }' })).toEqual([401, '*']);
});

test("a visitor's list may scan only so many nodes, and what an index serves is not limited", async () => {
  const topic = { type: 'object', _relator: {}, properties: { id: { type: 'string', indexed: true } } };
  const properties = { place: { type: 'number', indexed: true }, weight: { type: 'number' }, topic };
  await site.defineType('site:stone', properties, { mandatoryFeatures: { 'f:publishable': {} } });
  const flint = await site.published({ _type: 'site:topic', title: 'Flint' });
  for (const place of [1, 2, 3, 4])
    await site.published({ _type: 'site:stone', title: `Stone n${place}`, place, topic: { id: flint._doc } });
  await site.setDelivery({ public: true, maxScanned: 2 });
  onTestFinished(() => site.setDelivery({ public: true }));
  const asQuery = ({ filter = {}, ...rest }) => ({ type: 'site:stone', filter: JSON.stringify(filter), ...rest });
  const places = async (query) => (await visit('/nodes', asQuery(query))).body.rows?.map(({ place }) => place);

  expect(await places({ sort: '-_published', locale: 'es' })).toEqual([4, 3, 2, 1]);
  expect(await places({ sort: 'place', skip: 2, filter: { 'topic._doc': flint._doc } })).toEqual([3, 4]);
  expect(await places({ sort: 'place', filter: { _published: { $gt: '2020-01-01' } } })).toEqual([1, 2, 3, 4]);
  expect(await places({ sort: '-title', filter: { place: { $lt: 3 }, weight: null } })).toEqual([2, 1]);
  expect(await places({ sort: 'title', search: 'n3' })).toEqual([3]);
  for (const [query, cause] of [
    [{ filter: { weight: 1 } }, 'the condition on "weight"'],
    [{ filter: { $or: [{ place: 1 }, { weight: 1 }] } }, 'the condition on "weight"'],
    [{ filter: { place: { $regex: '1' } } }, 'the condition on "place"'],
    [{ sort: 'place,weight' }, 'the sort by "weight"'],
    [{ sort: 'title' }, 'a sort by text'],
    [{ skip: 3 }, 'Skipped rows'],
  ]) {
    expect(await refusal('/nodes', asQuery(query))).toMatch(new RegExp(`^413 Past the limit of 2 nodes.*${cause}`));
    await site.reader.ok('GET', `${D}/nodes?${new URLSearchParams(asQuery(query))}`);
  }
  expect((await visit('/graphql', { query: '{ site_stones(sort: "weight") { place } }' })).status).toBe(413);
});
