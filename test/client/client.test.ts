import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createClient, DeliveryError } from '../../src/client/index.ts';
import { B, TOKEN } from '../support/server.ts';
import { startSite } from '../support/site.ts';

const site = await startSite();
const cms = createClient({ url: `${site.url}/` });
const topic = await site.published({ _type: 'site:topic', title: 'Rivers' });
const mill = await site.published({ title: 'Old mill', price: 2, redirect: 'no', topic: { id: topic._doc } });
await site.published({ title: 'Fish & chips? 100%', price: 1 });

test('lists with a filter, a sort, fields and references', async () => {
  const titles = async (query) => (await cms.list({ type: 'site:article', ...query })).rows.map((row) => row.title);
  expect(await titles({ sort: '-price' })).toEqual(['Old mill', 'Fish & chips? 100%']);
  expect(await titles({ sort: 'price', skip: 0, limit: 1, expand: [] })).toEqual(['Fish & chips? 100%']);
  expect(await titles({ filter: { title: 'Fish & chips? 100%' } })).toEqual(['Fish & chips? 100%']);
  const { rows } = await cms.list({ search: 'mil', fields: ['title', '_path'], expand: ['topic'] });
  expect(rows).toMatchObject([{ _path: '/en/articles/old-mill', topic: { title: 'Rivers', _attachments: {} } }]);
  expect(rows[0]).not.toHaveProperty('price');
});

test("a call's locale wins over the client's", async () => {
  const spanish = createClient({ url: site.url, locale: 'es' });
  expect(await spanish.get(mill._doc)).toEqual(await site.live(mill, 'es'));
  expect((await spanish.get(mill._doc, { locale: 'de' }))._locale).toBe('de');
});

test('a path gives a row, a redirect or neither', async () => {
  expect(await cms.resolve('/en/articles/old-mill')).toEqual({ row: await site.live(mill, 'en') });
  const barn = await site.published({ title: 'Barn' });
  await site.save(barn, { slug: 'stable' });
  await site.publish(barn);
  expect(await cms.resolve('/en/articles/barn')).toEqual({ redirect: '/en/articles/stable' });
  expect(await cms.resolve('/en/nowhere')).toEqual({});
});

test.each(['missing', '', '.', '..', '../sitemap.xml', '?limit=1'])('the id "%s" gives nothing', async (id) => {
  expect(await cms.get(id)).toBeUndefined();
});

test('a preview token shows a draft and its image, in another size', async () => {
  const draft = await site.article({ title: 'Secret' });
  const png = await sharp({ create: { width: 200, height: 100, channels: 3, background: 'red' } })
    .png()
    .toBuffer();
  await site.attach(draft, 'cover', png, 'image/png');
  expect(await cms.get(draft._doc)).toBeUndefined();
  const preview = createClient({ url: site.url, preview: (await site.ok('POST', `${B}/preview-tokens`, {})).token });
  const { _attachments } = await preview.get(draft._doc);
  const image = await fetch(preview.fileUrl(_attachments.cover, { width: 64, format: 'webp' }));
  expect(await sharp(await image.arrayBuffer()).metadata()).toMatchObject({ width: 64, format: 'webp' });
});

test("an API token opens what is not public, and stays out of a file's address", async () => {
  const note = await site.create({ title: 'Note' });
  await site.attach(note, 'default', 'Text');
  const trusted = createClient({ url: site.url, token: TOKEN });
  expect(await cms.get(note._doc)).toBeUndefined();
  expect(trusted.fileUrl((await trusted.get(note._doc))._attachments.default)).not.toContain(TOKEN);
});

test('gives the sitemap', async () => {
  expect(await cms.sitemap()).toContain('/en/articles/old-mill</loc>');
  expect(await cms.sitemap({ page: 9 })).toBeUndefined();
});

test('throws refusals, and takes no other failure for a missing node', async () => {
  await expect(cms.list({ limit: 101 })).rejects.toMatchObject({ status: 413, code: 'too-large' });
  await expect(createClient({ url: site.url, preview: 'wrong' }).get(mill._doc)).rejects.toThrow(DeliveryError);
  for (const status of [200, 404, 502]) {
    const proxied = createClient({ url: site.url, fetch: async () => new Response('<h1>Proxy</h1>', { status }) });
    await expect(proxied.get(mill._doc)).rejects.toMatchObject({ status, code: 'unavailable' });
  }
  await expect(cms.get(mill._doc, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
});

test("a page of any origin may read a visitor's refusals, and not those of a token", async () => {
  const replies = [site.visit('/nodes/missing'), site.visit('/nodes?x'), site.call('GET', '/delivery/default/nodes/x')];
  const seen = (await Promise.all(replies)).map((it) => [it.status, it.headers.get('access-control-allow-origin')]);
  expect(seen).toEqual([
    [404, '*'],
    [400, '*'],
    [404, null],
  ]);
});

test('refuses a filter that JSON would change', async () => {
  await expect(cms.list({ filter: { 'topic._doc': undefined } })).rejects.toThrow('"topic._doc" is undefined');
  await expect(cms.list({ filter: { title: /mill/ } })).rejects.toThrow('$regex');
});
