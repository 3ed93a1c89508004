import { expect, test } from 'vitest';
import { B, startServer } from '../support/server.ts';
import { D, startSite } from '../support/site.ts';

const R = '/repositories/default/releases';

const site = await startSite();
const { ok, refusal, save, article, publish, published, live, visit, google, draft, handEdit } = site;

const plan = (nodes, more = {}) => ok('POST', R, { title: 'Launch', nodes: nodes.map(({ _doc }) => _doc), ...more });
const act = (release, name, body = {}) => ok('POST', `${R}/${release._doc}/${name}?wait=true`, body);
const read = (release) => ok('GET', `${R}/${release._doc}`);
const reasons = async (release) =>
  (await read(release)).waitingFor.map(({ reason, locale }) => [reason, locale].filter(Boolean).join(' '));
const titles = (nodes, locale = 'es') => Promise.all(nodes.map(async (node) => (await live(node, locale)).title));
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
const reschedule = async (release, releaseDate) =>
  ok('PUT', `${R}/${release._doc}?wait=true`, { ...(await read(release)), releaseDate });
const approve = async (node) => {
  const { _doc, _system } = await draft(node);
  await ok('POST', `${B}/nodes/${_doc}/approve?wait=true`, { changeset: _system.changeset });
};

test('the pinned versions go live at the date, with corrections and without later drafts', async () => {
  const nodes = [
    await published({ title: 'Old prices' }),
    await article({ title: 'Opening', body: '<p>Come in.</p>' }),
  ];
  await save(nodes[0], { title: 'New prices' });
  const release = await plan(nodes, { releaseDate: inDays(60), requireLocales: ['ES', 'en'] });
  expect(await act(release, 'finalize')).toMatchObject({ state: 'scheduled', finalized: true, finalizedBy: 'admin' });
  await handEdit(nodes[1], { body: '<p>Adelante.</p>' });
  await save(nodes[0], { title: 'Secret prices' });
  await save(nodes[1], { title: 'Secret opening', body: '<p>Stay out.</p>' });
  expect([await reasons(release), await titles(nodes)]).toEqual([['date'], ['OLD PRICES', undefined]]);
  expect((await site.call('GET', '/metrics')).text).toMatch(/jobs\{state="WAITING"\} 0/i);

  google.reset();
  await reschedule(release, new Date(Date.now() + 200).toISOString());
  expect(await read(release)).toMatchObject({ state: 'released', released: true, waitingFor: [], skipped: [] });
  expect([await titles(nodes), await titles(nodes, 'en'), google.calls]).toEqual([
    ['NEW PRICES', 'OPENING'],
    ['New prices', 'Opening'],
    [],
  ]);
  expect(await live(nodes[1], 'es')).toMatchObject({ body: '<p>Adelante.</p>', _path: '/es/articulos/opening' });
  expect(await site.publication(nodes[0])).toMatchObject({ state: 'changed', published: { by: 'admin' } });
});

test('with wait=true, the reply says that a release has gone live', async () => {
  const [ready, later] = [await article({ title: 'Ready' }), await article({ title: 'Later' })];
  expect(await act(await plan([ready]), 'finalize')).toMatchObject({ state: 'released', waitingFor: [] });

  const dated = await plan([later], { releaseDate: inDays(1) });
  await act(dated, 'finalize');
  const reply = await reschedule(dated, null);
  expect([reply.state, reply]).toEqual(['released', await read(dated)]);
});

test('the paths of pinned versions are kept for them', async () => {
  const node = await article({ title: 'Gala' });
  const release = await plan([node], { releaseDate: inDays(1) });
  await act(release, 'finalize');
  expect((await save(node, { title: 'Gala night' })).slug).toBe('gala');
  await save(node, { slug: 'night' });
  expect((await article({ title: 'Gala' })).slug).toBe('gala-2');
  await reschedule(release, null);
  expect((await live(node))._alternates).toMatchObject({ en: '/en/articles/gala', es: '/es/articulos/gala' });
});

test('it waits for its locales, under review until they are approved, and says for which', async () => {
  const reviewed = await article({ title: 'Terms', _features: { 'f:auto-translate': { review: true } } });
  const neutral = await site.create({ title: 'Logo', _features: { 'f:publishable': {} } });
  const byHand = await article({ title: 'Poem', _features: { 'f:auto-translate': { enabled: false } } });
  const release = await plan([reviewed, neutral, byHand], { requireLocales: ['es'] });
  await act(release, 'finalize');
  expect((await read(release)).waitingFor).toMatchObject([
    { reason: 'approval', node: reviewed._doc, locale: 'es' },
    { reason: 'translation', node: byHand._doc, locale: 'es' },
  ]);
  await approve(reviewed);
  expect([await reasons(release), await titles([reviewed, neutral])]).toEqual([
    ['translation es'],
    [undefined, undefined],
  ]);
  await ok('POST', `${B}/nodes/${byHand._doc}/i18n?locale=es`, { title: 'Poema' });
  await expect.poll(() => titles([reviewed, neutral, byHand])).toEqual(['TERMS', 'Logo', 'Poema']);
});

test('it waits while the service is down, and an older translation does not count', async () => {
  const node = await published({ title: 'Menu', body: '<p>Soup.</p>' });
  google.fail(503, { times: 1000 });
  await save(node, { body: '<p>Soup.</p><p>Plums in syrup.</p>' });
  const release = await plan([node], { requireLocales: ['es'] });
  await act(release, 'finalize');
  expect([await reasons(release), (await live(node)).body]).toEqual([['translation es'], '<p>Soup.</p>']);
  google.reset();
  await expect.poll(async () => (await live(node, 'es')).body).toBe('<p>SOUP.</p><p>PLUMS IN SYRUP.</p>');
  expect((await read(release)).state).toBe('released');
});

test('it can be held, called off, changed and deleted before it goes live', async () => {
  const [node, other] = [await article({ title: 'Held' }), await article({ title: 'Other' })];
  const release = await plan([await draft(node), node]);
  expect(release).toMatchObject({ state: 'open', nodes: [node._doc] });
  await act(release, 'finalize', { schedule: false });
  expect(await reasons(release)).toEqual(['schedule']);
  const changed = { nodes: [other._doc], releaseDate: inDays(1) };
  expect(await refusal('PUT', `${R}/${release._doc}`, changed)).toMatch(/^409 .*unfinalize it first/);
  expect(await refusal('PUT', `${R}/${release._doc}`, release)).toMatch(/^409 .*changed since/);
  expect(await act(release, 'unfinalize')).toMatchObject({ state: 'open', finalized: false });
  await ok('PUT', `${R}/${release._doc}`, changed);
  await act(release, 'finalize');
  await act(release, 'unfinalize');
  await reschedule(release, inDays(-1));
  await ok('DELETE', `${R}/${release._doc}?wait=true`);
  expect(await refusal('GET', `${R}/${release._doc}`)).toMatch(/^404/);
  await save(other, { title: 'Another' });
  expect(await titles([node, other])).toEqual([undefined, undefined]);
});

test('a deleted node holds it back, and a version that is newer than the pinned one stays live', async () => {
  const [gone, overtaken] = [await article({ title: 'Gone' }), await article({ title: 'First' })];
  const release = await plan([gone, overtaken], { releaseDate: inDays(1), requireLocales: ['es'] });
  await act(release, 'finalize');
  await save(overtaken, { title: 'Second' });
  await publish(overtaken);
  await ok('DELETE', `${B}/nodes/${gone._doc}?wait=true`);
  await reschedule(release, null);
  expect(await reasons(release)).toEqual(['deleted']);
  await ok('POST', `${B}/trash/${gone._doc}/restore?wait=true`);
  await expect.poll(() => titles([gone, overtaken]), { timeout: 10_000 }).toEqual(['GONE', 'SECOND']);
  expect((await read(release)).skipped).toEqual([{ node: overtaken._doc, message: expect.stringMatching(/newer/) }]);
});

test('only a draft that differs from its pinned version is listed as changed', async () => {
  const topic = await site.create({ _type: 'site:topic', title: 'Birds' });
  const nodes = await Promise.all(
    ['Restored', 'Touched', 'Undone', 'Edited'].map((title) => article({ title, topic: { id: topic._doc } })),
  );
  const [restored, touched, undone, edited] = nodes;
  await site.attach(restored, 'default', 'A file');
  const release = await plan(nodes, { releaseDate: inDays(1) });
  expect((await act(release, 'finalize')).changed).toEqual([]);
  await ok('DELETE', `${B}/nodes/${restored._doc}?wait=true`);
  await ok('POST', `${B}/trash/${restored._doc}/restore?wait=true`);
  await site.touch(touched);
  for (const node of [undone, edited]) await save(node, { price: 1 });
  await save(undone, { price: undefined });
  expect((await read(release)).changed).toEqual([edited._doc]);
  expect((await act(release, 'unfinalize')).changed).toEqual([]);
});

test('reverting brings back the versions, corrections and locales that were live, and keeps later work', async () => {
  const [old, fresh, later] = await Promise.all(['Winter', 'Fresh', 'Later'].map((title) => article({ title })));
  await handEdit(old, { title: 'Invierno' });
  await publish(old, { locales: ['en', 'es'] });
  const before = await live(old, 'es');
  await save(old, { title: 'Spring', price: 2 });
  const release = await plan([old, fresh, later]);
  expect(await refusal('POST', `${R}/${release._doc}/revert`)).toMatch(/^409 The release is open/);
  await act(release, 'finalize');
  expect(await titles([old, fresh], 'de')).toEqual(['[de] Spring', '[de] Fresh']);
  expect(await refusal('POST', `${R}/${release._doc}/unfinalize`)).toMatch(/^409/);
  await save(later, { title: 'Much later' });
  await publish(later);
  expect(await act(release, 'revert')).toMatchObject({ state: 'reverted', skipped: [{ node: later._doc }] });
  expect(await titles([old, fresh, later], 'de')).toEqual(['Winter', undefined, '[de] Much later']);
  expect(await live(old, 'es')).toEqual({ ...before, _modified: expect.any(String) });
  expect((await site.read(old)).title).toBe('Spring');
});

test('its preview shows the site as it would be, in lists, searches and paths, and no other draft', async () => {
  const shelved = (title) => ({ title, shelf: 1 });
  const [kept, changed] = [await published(shelved('Bay')), await published(shelved('Cove'))];
  const [added] = [await article(shelved('Atoll')), await article(shelved('Secret'))];
  await save(kept, { title: 'Secret bay' });
  await save(changed, { title: 'Delta', related: [{ id: added._doc }] });
  const release = await plan([changed, added], { releaseDate: inDays(1) });
  const { token: preview } = await ok('POST', `${B}/preview-tokens`, { release: release._doc });
  const list = async (query = {}) => {
    const { body } = await visit('/nodes', { locale: 'es', filter: '{"shelf":1}', sort: 'title', preview, ...query });
    return [body.total_rows, ...body.rows.map(({ title }) => title)];
  };
  expect(await list()).toEqual([3, 'ATOLL', 'BAY', 'DELTA']);
  await save(added, { title: 'Atoll reef' });
  expect(await list({ search: 'ree' })).toEqual([1, 'ATOLL REEF']);
  await act(release, 'finalize');
  await save(added, { title: 'Secret atoll' });
  expect(await list({ sort: '-_created', skip: 1, limit: 1 })).toEqual([3, 'DELTA']);
  expect([await list({ filter: '{"title":"COVE"}' }), await list({ search: 'secret' })]).toEqual([[0], [0]]);
  const { body, headers } = await visit('/resolve', { path: '/es/articulos/cove', expand: 'related', preview });
  expect([body.related[0]._path, headers.get('cache-control')]).toEqual(['/es/articulos/atoll-reef', 'no-store']);
  expect((await visit('/sitemap.xml', { preview })).text).toContain('/es/articulos/atoll-reef');
  expect(await titles([changed, added])).toEqual(['COVE', undefined]);
  expect(await refusal('POST', `${B}/preview-tokens`, { release: 'none' })).toMatch(/^404/);
});

test('bad plans are refused with their cause, and readers see no release', async () => {
  const plain = await site.create({ title: 'Plain' });
  for (const [body, expected] of [
    [{ requiredLocales: ['es'] }, /^400 .*requiredLocales is not a known/],
    [{ releaseDate: '2030-05-01T09:00' }, /^400 .*releaseDate/],
    [{ releaseDate: '2030-06-30T23:59:60Z' }, /^400 .*releaseDate/],
    [{ nodes: [plain._doc, 'nope'] }, /^400 .*nodes\[0\] .*no f:publishable; nodes\[1\] .*no such node/],
  ])
    expect(await refusal('POST', R, body)).toMatch(expected);
  const empty = await plan([]);
  expect(await refusal('POST', `${R}/${empty._doc}/finalize`)).toMatch(/^400 .*no nodes/);
  expect(await site.reader.refusal('GET', R)).toMatch(/^403/);
  expect(await (await site.as('translator')).refusal('POST', `${R}/${empty._doc}/finalize`)).toMatch(/^403/);
  await act(empty, 'archive');
  expect((await ok('POST', `${R}/query`, { archived: true })).rows).toMatchObject([{ _doc: empty._doc }]);
  const { _doc: elsewhere } = await ok('POST', '/repositories', {});
  expect((await ok('GET', `/repositories/${elsewhere}/releases`)).rows).toEqual([]);
});

test('several nodes are published and unpublished in one commit, or none is', async () => {
  const nodes = [await article({ title: 'One' }), await article({ title: 'Two' })];
  const ids = nodes.map(({ _doc }) => _doc);
  expect(await refusal('POST', `${B}/publish`, { nodes: [...ids, 'nope'] })).toMatch(/^404/);
  expect(await titles(nodes)).toEqual([undefined, undefined]);
  await ok('POST', `${B}/publish`, { nodes: ids });
  expect(await titles(nodes)).toEqual(['ONE', 'TWO']);
  await ok('POST', `${B}/unpublish`, { nodes: ids });
  expect(await titles(nodes)).toEqual([undefined, undefined]);
});

test('a scheduled release survives a restart', async () => {
  const first = await startServer();
  const node = await first.create({ title: 'Dawn', _features: { 'f:publishable': {} } });
  const release = await first.ok('POST', R, {
    nodes: [node._doc],
    releaseDate: new Date(Date.now() + 1500).toISOString(),
  });
  await first.ok('POST', `${R}/${release._doc}/finalize`);
  await first.dragoman.close();
  const second = await startServer(first.options);
  await expect.poll(async () => (await second.call('GET', `${D}/nodes/${node._doc}`)).body.title).toBe('Dawn');
});
