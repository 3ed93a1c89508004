import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, expect, test } from 'vitest';
import { B } from '../support/server.ts';
import { startSite, TRANSLATED } from '../support/site.ts';

const site = await startSite();
const { ok, call, refusal, save, read, reader, article, publish, unpublish, published, publication, live } = site;
const { google, draft, handEdit, attach, visit } = site;

const N = (node) => `${B}/nodes/${node._doc}`;
const approve = ({ _doc, _system }) =>
  ok('POST', `${B}/nodes/${_doc}/approve?wait=true`, { changeset: _system.changeset });
/** A node's Spanish title by each kind of route that a reader has. */
async function titles(node, word) {
  const rows = async (path, body) => (await reader.ok('POST', `${B}/nodes/${path}?locale=es`, body)).rows;
  return [
    (await reader.call('GET', `${N(node)}?locale=es`)).body,
    (await reader.call('GET', `${N(node)}/i18n?locale=es`)).body,
    ...(await rows('query', { _doc: node._doc })),
    ...(await rows('search', { search: word })),
    await live(node, 'es'),
  ].flatMap(({ title }) => title ?? []);
}

test('readers get nothing of a draft, then the published version until the next publish', async () => {
  const node = await article({ title: 'Heron one' });
  expect(await titles(node, 'heron')).toEqual([]);
  expect(await publication(node)).toEqual({ state: 'draft', locales: { de: 'draft', en: 'draft', es: 'draft' } });
  google.reset();
  expect(await publish(node)).toMatchObject({ state: 'published', published: { by: 'admin' } });
  expect([await titles(node, 'heron'), google.calls]).toEqual([Array(5).fill('HERON ONE'), []]);
  await save(node, { title: 'Heron two' });
  expect(await titles(node, 'heron')).toEqual(Array(5).fill('HERON ONE'));
  expect((await read(node, 'es')).title).toBe('HERON TWO');
  expect(await publication(node)).toMatchObject({ state: 'changed', locales: { en: 'changed', es: 'changed' } });
  expect(await reader.ok('GET', `${N(node)}/publication`)).toMatchObject({ state: 'published' });
  await publish(node);
  expect(await titles(node, 'heron')).toEqual(Array(5).fill('HERON TWO'));
  await unpublish(node);
  expect(await titles(node, 'heron')).toEqual([]);
});

test('a draft that is changed back counts as published', async () => {
  const node = await published({ title: 'Stork' });
  await save(node, { title: 'Crane' });
  await save(node, { title: 'Stork' });
  expect((await publication(node)).state).toBe('published');
});

test('locales are published and unpublished one by one, but never without their master', async () => {
  const node = await article({ title: 'Egret' });
  const served = async () => Promise.all(['es', 'de'].map(async (locale) => (await live(node, locale))._locale));
  expect(await refusal('POST', `${N(node)}/publish`, { locales: ['es'] })).toMatch(/^409 .*add "en"/);
  await publish(node, { locales: ['en'] });
  expect(await served()).toEqual(['en', 'en']);
  await publish(await draft(node));
  expect(await served()).toEqual(['es', 'en']);
  expect(await reader.ok('GET', `${N(node)}/i18n/locales`)).toEqual({ locales: ['es'] });
  await publish(node);
  await unpublish(node, { locales: ['ES'] });
  await handEdit(node, { title: 'Garceta' });
  expect(await served()).toEqual(['en', 'de']);
  expect((await unpublish(node, { locales: ['en'] })).locales).toEqual({ de: 'draft', en: 'draft', es: 'draft' });
});

test('publishing needs an editor, a publishable node, and the changeset that is stored', async () => {
  const [node, plain] = [await article({ title: 'Ibis' }), await site.create({ title: 'Plain' })];
  await save(node, { title: 'Ibis two' });
  expect(await refusal('POST', `${N(node)}/publish`, { changeset: node._system.changeset })).toMatch(/^409/);
  expect(await refusal('POST', `${N(node)}/publish`, { locale: 'es' })).toMatch(/^400 .*locale is not a known/);
  expect(await (await site.as('translator')).refusal('POST', `${N(node)}/publish`, {})).toMatch(/^403/);
  expect(await refusal('POST', `${N(plain)}/publish`, {})).toMatch(/^400 .*no f:publishable/);
  expect(await publication(plain)).toEqual({ state: 'published', locales: {} });
});

test('publishing waits for no service, and a translation goes live when it arrives', async () => {
  google.fail(503, { times: 2 });
  const node = await article({ title: 'Avocet' }, '');
  await ok('POST', `${N(node)}/publish`, {});
  expect((await live(node, 'es')).title).toBe('Avocet');
  await expect.poll(async () => (await live(node, 'es')).title, { timeout: 15_000 }).toBe('AVOCET');
});

test('a correction goes live while the next version is a draft; under review, once it is approved', async () => {
  for (const review of [false, true]) {
    const node = await article({
      body: '<p>Entry is free.</p>',
      price: 1,
      _features: { 'f:auto-translate': { review } },
    });
    await approve(await draft(node));
    await publish(node);
    await save(node, { body: '<p>A wing opens. Entry is free.</p><p>Come in May.</p>', price: 2 });
    await handEdit(node, { body: '<p>Se abre un ala. La entrada es libre.</p><p>COME IN MAY.</p>' });
    const [before, after] = ['<p>ENTRY IS FREE.</p>', '<p>La entrada es libre.</p>'];
    expect(await live(node, 'es')).toMatchObject({ body: review ? before : after, price: 1 });
    await approve(await draft(node));
    expect(await live(node, 'es')).toMatchObject({ body: after, price: 1 });
    await publish(node);
    expect(await live(node, 'es')).toMatchObject({ body: (await draft(node)).body, price: 2 });
  }
});

test('saving a draft rewords nothing that is live, but a touch does', async () => {
  const node = await published({ body: '<p>The pond is deep.</p>' });
  const body = async () => (await live(node, 'es')).body;
  const entry = { from: 'en', to: 'es', source: 'The pond is deep.', target: 'El estanque es hondo.' };
  await ok('POST', '/projects/default/memory', { entries: [entry] });
  await save(node, { body: '<p>The pond is deep.</p><p>Do not swim.</p>' });
  expect((await draft(node)).body).toBe('<p>El estanque es hondo.</p><p>DO NOT SWIM.</p>');
  expect(await body()).toBe('<p>THE POND IS DEEP.</p>');
  await ok('PATCH', N(node), [{ op: 'replace', path: '/body', value: '<p>The pond is deep.</p><p>No diving.</p>' }]);
  await ok('POST', `${N(node)}/touch?wait=true`);
  expect(await body()).toBe('<p>El estanque es hondo.</p>');
});

test("a changed glossary goes live with the draft's save that applies it, as no bulk run would", async () => {
  const body = '<p>The weir is old.</p>';
  const node = await published({ body });
  await ok('POST', '/projects/default/glossary', { term: 'weir', translation: 'presa', locale: 'es' });
  await save(node, { body: `${body}<p>Keep off.</p>` });
  expect((await live(node, 'es')).body).toBe('<p>THE presa IS OLD.</p>');

  // An edit that only adds a term is no change of the glossary.
  const other = await published({ body: '<p>The mill is shut.</p>' });
  const entry = { from: 'en', to: 'es', source: 'The mill is shut.', target: 'El molino no abre.' };
  await ok('POST', '/projects/default/memory', { entries: [entry] });
  await save(other, { body: `<p>The mill is shut.</p>${body}` });
  expect((await live(other, 'es')).body).toBe('<p>THE MILL IS SHUT.</p>');
});

test("pseudo-localized text leaves the site with the draft's save that replaces it", async () => {
  await ok('POST', '/descriptors', { key: 'trial', type: 'pseudo' });
  const node = await published({ body: '<p>A trial.</p>', _features: { 'f:auto-translate': { service: 'trial' } } });
  await ok('PUT', '/descriptors/trial', google.descriptor('trial'));
  await save(node, { body: '<p>A trial.</p><p>It ends.</p>' });
  expect((await live(node, 'es')).body).toBe('<p>A TRIAL.</p>');
});

test('a join that may include a new sentence goes live when the draft drops that sentence', async () => {
  const source = 'Boats leave at noon. Tickets are sold on board.';
  const joined = 'BOATS LEAVE AT NOON y TICKETS ARE SOLD ON BOARD.';
  const node = await published({ body: `<p>${source}</p>` });
  await save(node, { body: `<p>${source} Bring a warm coat.</p>` });
  await handEdit(node, { body: `<p>${joined} BRING A WARM COAT.</p>` });
  const corrected = joined.replace('NOON', 'mediodía');
  await handEdit(node, { body: `<p>${joined}</p>` });
  await handEdit(node, { body: `<p>${corrected}</p>` });
  expect((await live(node, 'es')).body).toBe(`<p>${joined}</p>`);
  await save(node, { body: `<p>${source}</p><p>See you there.</p>` });
  expect((await live(node, 'es')).body).toBe(`<p>${corrected}</p>`);
});

test('a join goes live beside a newer draft, and is parted live only when both sentences are written', async () => {
  const source = 'Entry is free. Dogs are welcome.';
  const node = await published({ body: source });
  const body = async () => (await live(node, 'es')).body;
  const write = async (at, target) => {
    const { rows } = await ok('GET', `${N(node)}/i18n/segments?locale=es`);
    await ok('PUT', `${N(node)}/i18n/segments/${rows[at].id}?locale=es&wait=true`, { target });
  };
  const joined = 'ENTRY IS FREE y DOGS ARE WELCOME. COME IN MAY.';
  await save(node, { body: `${source} Come in May.` });
  await handEdit(node, { body: joined });
  expect(await body()).toBe('ENTRY IS FREE y DOGS ARE WELCOME.');
  await publish(node);
  await save(node, { body: `${source} Come in May. A wing opens.` });
  await write(1, 'Se admiten perros.');
  expect(await body()).toBe(joined);
  await write(2, 'Ven en mayo.');
  expect(await body()).toBe(joined.replace('COME IN MAY.', 'Ven en mayo.'));
  await write(0, 'Es gratis.');
  expect(await body()).toBe('Es gratis. Se admiten perros. Ven en mayo.');
});

const FREE = 'Entry is free on Sundays.';
const DOGS = 'Dogs are welcome in the garden.';
const WING = 'The new wing opens in May.';
const link = (name) => `<a href="https://example.com/${name}">${name.toUpperCase()} PAGE</a>`;
const SEE = `See the ${link('a')} and the ${link('b')}.`;
const loud = (text) => text.replace(/<[^>]*>|[a-z]/g, (it) => (it.length > 1 ? it : it.toUpperCase()));
const joined = (...sentences) => loud(sentences.join(' ')).replaceAll('. ', ' y ');

test.each([
  ['of published sentences goes live', [FREE, DOGS], `${joined(FREE, DOGS)} ${loud(WING)}`, joined(FREE, DOGS)],
  [
    'keeps its link',
    [FREE, `See the ${link('a')} for more.`],
    `${joined(FREE, `See the ${link('a')} for more.`)} ${loud(WING)}`,
    joined(FREE, `See the ${link('a')} for more.`),
  ],
  ['with the new sentence waits', [FREE, DOGS], `${loud(FREE)} ${joined(DOGS, WING)}`],
  ['of all waits', [FREE, DOGS], joined(FREE, DOGS, WING)],
  ['beside a dropped new sentence waits', [FREE, DOGS], joined(FREE, DOGS)],
  [
    'whose links could be swapped waits',
    [FREE, SEE],
    `${joined(FREE, `See the ${link('b')} and the ${link('a')}.`)} ${loud(WING)}`,
  ],
])('while a newer draft exists, a join %s', async (_, sentences, edit, expected = loud(sentences.join(' '))) => {
  const node = await published({ body: `<p>${sentences.join(' ')}</p><p>Bye.</p>` });
  const body = async () => (await live(node, 'es')).body;
  await save(node, { body: `<p>${sentences.join(' ')} ${WING}</p><p>Bye.</p>` });
  await handEdit(node, { body: `<p>${edit}</p><p>BYE.</p>` });
  expect(await body()).toBe(`<p>${expected}</p><p>BYE.</p>`);
  await handEdit(node, { body: `<p>${edit.replace('ENTRY', 'ENTRADA')}</p><p>Adiós.</p>` });
  const isJoinLive = expected.includes(' y ') || edit.startsWith(loud(FREE));
  expect(await body()).toBe(`<p>${isJoinLive ? expected.replace('ENTRY', 'ENTRADA') : expected}</p><p>Adiós.</p>`);
  await publish(node);
  expect(await body()).toBe((await draft(node)).body);
});

test('a translation that arrives after the next draft was begun gives nothing of that draft, not even its slug', async () => {
  const _features = { 'f:auto-translate': { locales: ['de'] } };
  const node = await published({ title: 'Knot', body: '<p>It wades.</p>', _features });
  await save(node, { title: 'Secret knot', _features: {} });
  const row = await live(node, 'es');
  expect(row).toMatchObject({ title: 'Knot', body: '<p>IT WADES.</p>', _path: '/es/articulos/knot' });
  expect(JSON.stringify(row)).not.toMatch(/secret/i);
});

test.each([1, 2])(
  'after any saves, corrections and publishing, the live translation answers the live master (%i)',
  async (seed) => {
    let state = seed;
    const pick = (count) => {
      state = (state * 48_271) % 2_147_483_647;
      return state % count;
    };
    const html = (sentences) => sentences.map((it) => `<p>${it}</p>`).join('');
    const sentences = [`Bird ${seed}00 flies.`];
    const node = await published({ title: 'Flock', body: html(sentences) });
    let liveSentences = [...sentences];
    const corrections = new Map();
    for (let step = 10; step < 30; step++) {
      const [action, at] = [pick(5), pick(sentences.length)];
      if (action === 0) {
        await publish(node);
        liveSentences = [...sentences];
      } else if (action === 1) {
        const { rows } = await ok('GET', `${N(node)}/i18n/segments?locale=es`);
        const { id } = rows.find(({ source }) => source === sentences[at]);
        const target = `Ave ${/\d+/.exec(sentences[at])} vuela${'!'.repeat(step)}`;
        await ok('PUT', `${N(node)}/i18n/segments/${id}?locale=es&wait=true`, { target });
        corrections.set(sentences[at], target);
      } else {
        sentences.splice(at, action === 2 ? 1 : 0, `Bird ${seed}${step} flies.`);
        await save(node, { body: html(sentences) });
      }
      const expected = liveSentences.map((it) => corrections.get(it) ?? it.toUpperCase());
      expect((await live(node, 'es')).body, `step ${step}`).toBe(html(expected));
    }
  },
);

test("a translation's files wait with the next version, and go live at once when there is none", async () => {
  const node = await published({ title: 'Plover' });
  const file = async () => (await visit(`/nodes/${node._doc}/attachments/notes`, { locale: 'es' })).text;
  await attach(await draft(node), 'notes', 'uno');
  expect(await file()).toBe('uno');
  await save(node, { price: 2 });
  await attach(await draft(node), 'notes', 'dos');
  expect(await file()).toBe('uno');
  await publish(node);
  expect(await file()).toBe('dos');
});

test('under review, a translation is live once it is both published and approved', async () => {
  const _features = { 'f:auto-translate': { review: true } };
  const node = await article({ title: 'Curlew', _features });
  await approve(await draft(node));
  expect(await titles(node, 'curlew')).toEqual([]);
  await publish(node);
  expect([await titles(node, 'curlew'), (await live(node, 'de'))._locale]).toEqual([Array(5).fill('CURLEW'), 'en']);
  await handEdit(node, { title: 'Curlew zarapito' });
  expect(await titles(node, 'curlew')).toEqual(Array(5).fill('CURLEW'));
  await approve(await draft(node));
  expect(await titles(node, 'curlew')).toEqual(Array(5).fill('Curlew zarapito'));
});

test('a deleted node is gone for readers, and comes back as a draft', async () => {
  const node = await published({ title: 'Dunlin' });
  await ok('DELETE', `${N(await draft(node))}?wait=true`);
  expect(await titles(node, 'dunlin')).toEqual(Array(5).fill('Dunlin'));
  await ok('DELETE', `${N(node)}?wait=true`);
  expect(await titles(node, 'dunlin')).toEqual([]);
  await ok('POST', `${N(node)}/versions/${node._system.changeset}/restore?wait=true`);
  expect([await titles(node, 'dunlin'), (await publication(node)).state]).toEqual([[], 'draft']);
});

test('a node that is restored from the trash is a draft, with its translations and its paths', async () => {
  const node = await published({ title: 'Sanderling' });
  await handEdit(node, { title: 'Sanderling correlimos' });
  await ok('DELETE', `${N(node)}?wait=true`);
  await ok('POST', `${B}/trash/${node._doc}/restore?wait=true`);
  expect(await titles(node, 'sanderling')).toEqual([]);
  await publish(node);
  expect(await titles(node, 'sanderling')).toEqual(Array(5).fill('Sanderling correlimos'));
  expect((await live(node, 'es'))._path).toBe('/es/articulos/sanderling');
});

test('nodes become drafts when they or their type gain the feature, and live when it is taken away', async () => {
  const type = await site.defineType('site:note', {}, { mandatoryFeatures: TRANSLATED });
  const node = await site.create({ _type: 'site:note', title: 'Godwit' });
  await save(type, (it) => (it.mandatoryFeatures['f:publishable'] = {}));
  expect(await titles(node, 'godwit')).toEqual([]);
  await publish(node);
  await save(node, { title: 'Godwit two', _features: { 'f:publishable': { enabled: false } } });
  // Visitors get only publishable nodes.
  expect(await titles(node, 'godwit')).toEqual(Array(4).fill('GODWIT TWO'));
  await save(node, { _features: {} });
  expect(await titles(node, 'godwit')).toEqual([]);
  await save(type, { mandatoryFeatures: TRANSLATED });
  expect(await titles(node, 'godwit')).toEqual(Array(4).fill('GODWIT TWO'));
});

test('editors see the title of a draft in a reference, and readers get the reference once it is published', async () => {
  const topic = await site.create({ _type: 'site:topic', title: 'Waders' });
  const node = await published({ title: 'Snipe', topic: { id: topic._doc } });
  expect([(await read(node)).topic.title, (await reader.read(node)).topic]).toEqual(['Waders', undefined]);
  await publish(topic);
  expect((await reader.read(node)).topic.title).toBe('Waders');
  expect((await reader.ok('GET', `${N(node)}/relatives?type=a:linked`)).rows).toMatchObject([{ title: 'Waders' }]);
});

test('a published copy is found by its own location, not by that of the draft', async () => {
  const node = await published({ title: 'Hide', loc: { lat: 10, long: 10 }, _features: { 'f:geolocation': {} } });
  await save(node, { loc: { lat: 50, long: 50 } });
  const near = async (at) => {
    const query = { loc: { $near: { lat: at, long: at }, $maxDistance: 1 } };
    return (await reader.ok('POST', `${B}/nodes/query?locale=es`, query)).rows.map(({ title }) => title);
  };
  expect([await near(10), await near(50)]).toEqual([['HIDE'], []]);
});

test('webhooks hear of publishing, corrections, approvals, and each change to what readers get', async () => {
  const calls = [];
  const receiver = createServer(async (request, response) => {
    calls.push(JSON.parse(Buffer.concat(await request.toArray()).toString()));
    response.end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => void receiver.close().closeAllConnections());
  await ok('PUT', `${B}/webhooks/site`, {
    url: `http://127.0.0.1:${receiver.address().port}/`,
    secret: 'a-secret-for-this-test-0123456789',
  });
  const on = ['publish', 'unpublish', 'approve', 'translation-edited', 'delivery-changed'];
  await site.create({ _type: 'd:feature', _qname: 'site:hooked', rules: [{ on, webhook: 'site' }] });
  const heard = async (work) => {
    await work;
    await expect.poll(site.busyJobs).toBe(0);
    return Object.fromEntries(calls.splice(0).map(({ type, data }) => [type, data.detail]));
  };
  const _features = { 'site:hooked': {} };
  const node = await article({ title: 'Ruff', _features });
  const [locales, paths] = [
    ['de', 'en', 'es'],
    ['/de/articles/de-ruff', '/en/articles/ruff', '/es/articulos/ruff'],
  ];
  expect(await heard()).toEqual({});
  const publishing = { locales, changeset: node._system.changeset, by: 'admin' };
  expect(await heard(publish(node))).toEqual({ publish: publishing, 'delivery-changed': { locales, paths } });
  const spanish = { locale: 'es', edition: '1.0', translationId: (await draft(node))._doc, by: 'admin' };
  expect(await heard(handEdit(node, { title: 'Combatiente' }))).toEqual({
    'translation-edited': spanish,
    'delivery-changed': { locales: ['es'], paths: ['/es/articulos/ruff'] },
  });
  expect(await heard(approve(await draft(node)))).toEqual({ approve: spanish });
  expect(await heard(save(node, { price: 3 }))).toEqual({});
  expect(await heard(call('DELETE', N(node)))).toEqual({
    unpublish: publishing,
    'delivery-changed': { locales, paths },
  });
  expect(await heard(site.create({ _features }))).toEqual({ 'delivery-changed': { locales: [], paths: [] } });

  // A definition can move a node, or take it off the site, without a write to it.
  const mandatoryFeatures = { ..._features, 'f:locale': { locale: 'en' }, 'f:routable': { pattern: '/a/{slug}' } };
  const type = await site.defineType('site:sign', {}, { mandatoryFeatures });
  await heard(site.create({ _type: 'site:sign', title: 'Reeve' }));
  const redefine = (features) => heard(save(type, { mandatoryFeatures: { ...mandatoryFeatures, ...features } }));
  expect(await redefine({ 'f:routable': { pattern: '/b/{slug}' } })).toEqual({
    'delivery-changed': { locales: ['en'], paths: ['/a/reeve', '/b/reeve'] },
  });
  await redefine({ 'f:routable': { enabled: false } });
  expect(await redefine({ 'f:routable': { enabled: false }, 'f:publishable': {} })).toEqual({
    'delivery-changed': { locales: ['en'], paths: [] },
  });
});

test.each([
  ['again', ['en', 'es']],
  ['for the first time', ['en']],
])(
  'a locale that is published %s during a later draft has the text and path of the published version',
  async (name, locales) => {
    const node = await article({ title: `Ferry ${name}`, body: '<p>It sails daily. Bikes are free.</p>' });
    await publish(node, { locales });
    await unpublish(node, { locales: ['es'] });
    await handEdit(node, { body: '<p>Zarpa a diario. Las bicis van gratis.</p>' });
    const { title, body, slug } = await draft(node);
    await save(node, { title: `Tunnel ${name}`, body: '<p>It sails daily. Bikes cost extra.</p>' });
    expect((await live(node, 'es'))._locale).toBe('en');
    await publish(node, { locales: ['es'] });
    expect(await live(node, 'es')).toMatchObject({ title, body, _path: `/es/articulos/${slug}` });
  },
);
