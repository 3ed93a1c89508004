import { expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startSite, TRANSLATED } from '../support/site.ts';
import { content } from '../support/translating.ts';

const site = await startSite();
const text = { type: 'string' };
let types = 0;

async function defineType(properties, config = {}, features = {}) {
  const type = `m:type${++types}`;
  const auto = { 'f:auto-translate': { ...TRANSLATED['f:auto-translate'], ...config } };
  await site.defineType(type, properties, { mandatoryFeatures: { ...TRANSLATED, ...auto, ...features } });
  return type;
}

async function migrate(plan) {
  const { _doc } = await site.ok('POST', `${B}/migrations`, plan);
  const read = () => site.ok('GET', `${B}/migrations/${_doc}`);
  await expect.poll(async () => (await read()).state, { timeout: 50_000 }).toBe('finished');
  await expect.poll(site.busyJobs, { timeout: 50_000 }).toBe(0);
  return read();
}

const properties = async (type) => (await site.ok('GET', `${B}/nodes/${type}`)).properties;

test('a rename keeps hand edits, locks and approvals, moves the declaration, and sends nothing', async () => {
  const teaser = { type: 'string', required: true, indexed: true };
  const type = await defineType({ teaser, note: { type: 'string', perLocale: true } }, { review: true });
  // Equal values would be ambiguous to a merge that went by content alone.
  const node = await site.create({
    _type: type,
    teaser: 'Same.',
    parts: [{ head: 'Same.' }, { head: 'Same.' }],
    old: 'Old.',
  });
  await site.handEdit(node, { teaser: 'Uno.', parts: [{ head: 'Dos.' }, { head: 'Tres.' }], note: 'Mía' });
  for (const path of ['teaser', 'old']) await site.act(node, 'lock', path);
  await site.approve(node);
  site.google.reset();
  const rename = { teaser: 'summary', 'parts.head': 'parts.heading', note: 'remark' };
  const plan = { type, rename, drop: ['old'], fill: { rating: 3 } };

  const before = [await site.read(node), await properties(type)];
  expect(await migrate({ ...plan, dryRun: true })).toMatchObject({ done: 1, changed: 1, failures: [] });
  expect([await site.read(node), await properties(type)]).toEqual(before);

  expect(await migrate(plan)).toMatchObject({ done: 1, changed: 1, failures: [] });
  const spanish = { summary: 'Uno.', parts: [{ heading: 'Dos.' }, { heading: 'Tres.' }], remark: 'Mía', rating: 3 };
  expect(content(await site.draft(node))).toEqual(spanish);
  expect(content(await site.reader.read(node, 'es'))).toEqual(spanish);
  expect((await site.fields(node)).summary.locked).toBe(true);
  expect((await site.segments(node)).map((it) => it.writtenBy)).toEqual(['person', 'person', 'person']);
  expect(await properties(type)).toEqual({ summary: teaser, remark: { type: 'string', perLocale: true } });
  expect(site.google.requests).toBe(0);
  expect(await migrate(plan)).toMatchObject({ done: 1, changed: 0, failed: 0 });
});

test('published copies are migrated, and show nothing of a later draft', async () => {
  const type = await defineType({ teaser: text }, {}, { 'f:publishable': {} });
  const same = await site.published({ _type: type, teaser: 'First.' });
  const ahead = await site.published({ _type: type, teaser: 'Second.' });
  await site.handEdit(ahead, { teaser: 'Segundo.' });
  await site.save(ahead, { teaser: 'A secret.' });
  const before = await site.live(same, 'es');
  site.google.reset();

  expect(await migrate({ type, rename: { teaser: 'summary' }, fill: { rating: 1 } })).toMatchObject({
    changed: 2,
    failures: [],
  });
  expect(content(await site.live(ahead))).toEqual({ summary: 'Second.', rating: 1 });
  expect(content(await site.live(ahead, 'es'))).toEqual({ summary: 'Segundo.', rating: 1 });
  expect(await site.live(same, 'es')).toMatchObject({ summary: before.teaser, _published: before._published });
  expect([(await site.publication(same)).state, (await site.publication(ahead)).state]).toEqual([
    'published',
    'changed',
  ]);
  expect(site.google.requests).toBe(0);
  await site.publish(ahead);
  expect(content(await site.live(ahead, 'es'))).toEqual(content(await site.draft(ahead)));
});

test('a node that fails stays whole, and keeps no other from being migrated', async () => {
  await site.defineType('m:plain', { a: text });
  const nodes = Array.from({ length: 30 }, (_, at) => ({ _type: 'm:plain', a: 'A', ...(at === 7 && { b: 'B' }) }));
  const { rows } = await site.create(nodes);
  const failures = [{ node: rows[7]._doc, message: 'b already has another value' }];
  expect(await migrate({ type: 'm:plain', rename: { a: 'b' } })).toMatchObject({ done: 30, changed: 29, failures });
  expect(content(await site.read(rows[7]))).toEqual({ a: 'A', b: 'B' });
  expect(await properties('m:plain')).toEqual({ a: text, b: text });
});

test('a rename out of excludePaths fails instead of sending the text', async () => {
  const type = await defineType({ author: text }, { excludePaths: ['author'] });
  await site.create({ _type: type, author: 'The old miller' });
  const { failures } = await migrate({ type, rename: { author: 'writer' } });
  expect(failures[0].message).toMatch(/excludePaths/);
});

test.each([
  [{ type: 'm:none', drop: ['a'] }, /not a known type/],
  [{}, /Say what/],
  [{ drop: ['_features'] }, /no property/],
  [{ rename: { a: 'b', b: 'a' } }, /two migrations/],
  [{ rename: { a: 'seo.a' } }, /last step/],
  [{ rename: { slug: 'address' } }, /declare "address" first/],
])('%j is refused', async (plan, message) => {
  expect(await site.refusal('POST', `${B}/migrations`, { type: 'site:article', ...plan })).toMatch(message);
});

test('a node with no newer draft stays published, and a locale that is held back is migrated too', async () => {
  const type = await defineType({ teaser: text, topic: { type: 'object', _relator: {} } }, {}, { 'f:publishable': {} });
  const topic = await site.create({ _type: 'site:topic', title: 'Boats' });
  await site.publish(topic);
  const plain = await site.create({ _type: type, teaser: 'Row.', topic: { id: topic._doc } });
  const held = await site.create({ _type: type, teaser: 'Sail.' });
  await site.publish(plain);
  await site.publish(held, { locales: ['en'] });
  const { teaser } = await site.draft(held);
  await site.save(held, { teaser: 'Steam.' });
  await site.save(topic, { title: 'Ships' });
  await site.publish(topic);

  await migrate({ type, rename: { teaser: 'summary' } });
  expect((await site.publication(plain)).locales).toEqual({ en: 'published', es: 'published', de: 'published' });
  expect((await site.live(held, 'es'))._locale).toBe('en');
  await site.publish(held, { locales: ['es'] });
  expect((await site.live(held, 'es')).summary).toBe(teaser);
});

test('a plan with too many properties to compare is refused', async () => {
  const drop = Array.from({ length: 1001 }, (_, at) => `p${at}`);
  expect(await site.refusal('POST', `${B}/migrations`, { type: 'site:article', drop })).toMatch(/^400 .*at most 1000/);
});
