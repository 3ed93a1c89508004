import { expect, test } from 'vitest';
import { B, client, master } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';

const api = await startTranslating();
const as = async (name, role) => client(api.url, (await api.ok('POST', '/tokens', { name, role })).token);
const [ed, rita] = [await as('ed', 'editor'), await as('rita', 'reader')];
const AUDITED = { 'f:auditable': {} };

/** Oldest first. */
const records = async (name) => (await api.ok('GET', `${B}/nodes/${name}/audit`)).rows.reverse();
const actions = async (node) => (await records(node._doc)).map(({ action }) => action);

test('records who did what and when, with the changed paths, and outlives the node', async () => {
  const started = Date.now();
  const body = { _qname: 'audit:one', title: 'A', tags: ['x'], seo: { slug: 'a', old: 1 }, _features: AUDITED };
  const node = await ed.create(body);
  const path = `${B}/nodes/${node._doc}`;
  await rita.read(node);
  const saved = await ed.ok('PUT', path, { ...body, tags: ['x', 'y'], seo: { slug: 'b' } });
  await ed.ok('POST', `${path}/touch`);
  await api.ok('DELETE', path);

  const rows = await records(node._doc);
  expect(rows).toMatchObject([
    { action: 'CREATE', principal: 'ed', node: node._doc, qname: 'audit:one', type: 'n:node' },
    { action: 'READ', principal: 'rita', changeset: node._system.changeset },
    {
      action: 'UPDATE',
      principal: 'ed',
      changeset: saved._system.changeset,
      paths: ['tags[1]', 'seo/slug', 'seo/old'],
    },
    { action: 'TOUCH', principal: 'ed', paths: [] },
    { action: 'DELETE', principal: 'admin' },
  ]);
  expect(rows[0].time.ms).toBeGreaterThanOrEqual(started);
  expect(await records('audit:one')).toEqual(rows);
});

test('a refused write leaves no record, and racing writes leave one each', async () => {
  const node = await api.create({ _features: AUDITED });
  const path = `${B}/nodes/${node._doc}`;
  expect(await api.refusal('PUT', path, { _features: { ...AUDITED, 'f:geolocation': {} }, loc: 1 })).toMatch(/^400/);
  await Promise.all([1, 2, 3, 4].map((n) => api.ok('PUT', path, { n })));
  expect(await actions(node)).toEqual(['CREATE', 'UPDATE', 'UPDATE', 'UPDATE', 'UPDATE']);
});

test('switching it off is the last thing on record, and reads can be left out', async () => {
  await api.defineType('audit:type', {}, { mandatoryFeatures: { 'f:auditable': { reads: false } } });
  const node = await api.create({ _type: 'audit:type' });
  await api.save(node, { _features: { 'f:auditable': { enabled: false } } });
  await api.save(node, { title: 'Unseen' });
  expect(await actions(node)).toEqual(['CREATE', 'UPDATE']);
});

test('each audited row of a query is recorded, and so is a download', async () => {
  const [first, second] = [
    await api.create({ set: 1, n: 1, _features: AUDITED }),
    await api.create({ set: 1, n: 3, _features: AUDITED }),
  ];
  const plain = await api.create({ set: 1, n: 2 });
  await rita.ok('POST', `${B}/nodes/query?limit=2&sort[n]=1`, { set: 1, _fields: { n: 1 } });
  await api.ok('POST', `${B}/nodes/${second._doc}/attachments/default`, 'bytes');
  await rita.call('GET', `${B}/nodes/${second._doc}/attachments/default`);
  expect(await Promise.all([first, plain, second].map(actions))).toEqual([
    ['CREATE', 'QUERY'],
    [],
    ['CREATE', 'UPDATE', 'READ'],
  ]);
});

test('the translations of an audited master are audited, however they are reached', async () => {
  const node = await api.create({ title: 'Winter', set: 2, _features: { ...master({})._features, ...AUDITED } });
  const spanish = await rita.read(node, 'es');
  await rita.read(spanish);
  await rita.ok('GET', `${B}/nodes/${node._doc}/i18n?locale=es`);
  await rita.ok('POST', `${B}/nodes/query?locale=es`, { set: 2 });
  await ed.ok('PUT', `${B}/nodes/${spanish._doc}`, { ...spanish, title: 'Invierno' });
  const translation = { node: spanish._doc, master: node._doc, locale: 'es' };
  expect(await records(node._doc)).toMatchObject([
    { action: 'CREATE', node: node._doc },
    { action: 'CREATE', ...translation, principal: 'system', feature: 'f:auto-translate' },
    ...['READ', 'READ', 'READ', 'QUERY'].map((action) => ({ action, ...translation, principal: 'rita' })),
    { action: 'UPDATE', ...translation, principal: 'ed', paths: ['title'] },
  ]);
});

test('a localized query is recorded when a definition has made older nodes auditable, and the log is still empty', async () => {
  const branch = `/repositories/${(await api.ok('POST', '/repositories', {}))._doc}/branches/master`;
  const type = await api.ok('POST', `${branch}/nodes`, { _type: 'd:type', _qname: 'audit:page' });
  const _features = { 'f:multilingual': {}, 'f:locale': { locale: 'en' } };
  await api.ok('POST', `${branch}/nodes`, { _type: 'd:feature', _qname: 'audit:secret' });
  const body = { _type: 'audit:page', title: 'Winter', _features: { ..._features, 'audit:secret': {} } };
  const node = await api.ok('POST', `${branch}/nodes`, body);
  const spanish = await api.ok('POST', `${branch}/nodes/${node._doc}/i18n?locale=es`, { title: 'Invierno' });
  const secret = { _type: 'd:feature', _qname: 'audit:secret', mandatoryFeatures: AUDITED };
  await api.ok('PUT', `${branch}/nodes/audit:secret?wait=true`, secret);
  expect((await api.ok('POST', `${branch}/audit/query`, {})).rows).toEqual([]);

  await rita.ok('POST', `${branch}/nodes/query?locale=es`, { _type: type._qname });
  expect((await api.ok('POST', `${branch}/audit/query`, {})).rows).toMatchObject([
    { action: 'QUERY', principal: 'rita', node: spanish._doc, master: node._doc },
  ]);
});

test("admins can query a branch's records, and nobody can write them", async () => {
  const zoe = await as('zoe', 'editor');
  const nodes = [await zoe.create({ _features: AUDITED }), await zoe.create({ _features: AUDITED })];
  const found = await api.ok('POST', `${B}/audit/query?limit=1`, { principal: 'zoe', 'time.ms': { $gt: 0 } });
  expect(found).toMatchObject({ total_rows: 2, rows: [{ node: nodes[1]._doc }] });
  const { _doc } = await api.ok('POST', '/repositories', {});
  expect((await api.ok('POST', `/repositories/${_doc}/branches/master/audit/query`, {})).rows).toEqual([]);
  expect(await api.refusal('POST', `${B}/audit/query`, { $where: '1' })).toMatch(/^400/);
  expect(await ed.refusal('POST', `${B}/audit/query`, {})).toMatch(/^403/);
  expect(await api.refusal('DELETE', `${B}/nodes/${found.rows[0]._doc}`)).toMatch(/^404/);
});
