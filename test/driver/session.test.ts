import cloudcms from 'cloudcms';
import { expect, onTestFinished, test, vi } from 'vitest';
import { B, client, master } from '../support/server.ts';
import { startTranslating } from '../support/translating.ts';
import { driverConfig } from './support.ts';

const server = await startTranslating();
const config = driverConfig(server);
const session = await cloudcms.connect(config);

/** The driver's methods, with the repository and branch filled in. */
const branch = new Proxy(
  {},
  {
    get:
      (_, method) =>
      (...args) =>
        session[method]('default', 'master', ...args),
  },
);
const refusal = (call) =>
  call.then(
    () => 'accepted',
    ({ response }) => `${response.status} ${response.data.message}`,
  );
const titles = ({ rows }) => rows.map(({ title }) => title);

test('update, patch and delete', async () => {
  const node = await branch.readNode((await branch.createNode({ title: 'One', tags: ['a'] }))._doc);
  await branch.updateNode({ ...node, title: 'Two' });
  expect(await refusal(branch.updateNode({ ...node, title: 'Stale' }))).toMatch(/^409 /);
  await branch.patchNode(node, [{ op: 'add', path: 'tags/-', value: 'b' }]);
  expect(await branch.readNode(node._doc)).toMatchObject({ title: 'Two', tags: ['a', 'b'] });
  await branch.deleteNode(node);
  expect(await branch.readNode(node._doc)).toBeNull();
});

test('features, QName, type and refresh', async () => {
  await branch.createNode({
    _type: 'd:type',
    _qname: 'my:book',
    properties: { isbn: { type: 'string', required: true } },
  });
  const node = await branch.createNode({ title: 'Book' });
  expect(await refusal(branch.changeNodeTypeQName(node, 'my:book'))).toMatch(/^400 .*isbn is required/);
  await branch.updateNode({ ...node, isbn: '1' });
  await branch.changeNodeTypeQName(node, 'my:book');
  await branch.changeNodeQName(node, 'my:first');
  await branch.addNodeFeature(node, 'f:container');
  await branch.addNodeFeature(node, 'f:filename', { filename: 'book' });
  await branch.removeNodeFeature(node, 'f:container');
  await branch.refreshNode(node);
  const { _doc, _type, _features } = await branch.readNode('my:first');
  expect([_doc, _type, _features]).toEqual([node._doc, 'my:book', { 'f:filename': { filename: 'book' } }]);
});

test('bulk create, update and delete', async () => {
  const { rows } = await branch.createNodes(['a', 'b'].map((title) => JSON.stringify({ title, set: 'bulk' })));
  await branch.updateNodes(rows.map((row) => ({ ...row, title: row.title.toUpperCase() })));
  const found = () => branch.queryNodes({ set: 'bulk' }, { sort: { title: -1 } });
  expect(titles(await found())).toEqual(['B', 'A']);
  await branch.deleteNodes(rows);
  expect(titles(await found())).toEqual([]);
});

test('versions', async () => {
  const node = await branch.createNode({ title: 'First' });
  await branch.updateNode({ ...node, title: 'Second' });
  const versions = await branch.listVersions(node, { diff: true }, { limit: 5 });
  expect(titles(versions)).toEqual(['Second', 'First']);
  expect(versions.rows[0]._diff).toEqual([{ op: 'replace', path: '/title', value: 'Second' }]);
  const { _changesetId } = versions.rows[1];
  expect(await branch.readVersion(node, _changesetId, { excludeSystem: true })).toEqual({
    ...node,
    _system: undefined,
  });
  expect((await branch.restoreVersion(node, _changesetId)).title).toBe('First');
});

test('search and find', async () => {
  await branch.createNode({ title: 'Harbour lights', year: 1 });
  await branch.createNode({ title: 'Boats', body: 'In the harbour', year: 2 });
  expect(titles(await branch.searchNodes('harbour'))).toEqual(['Harbour lights', 'Boats']);
  expect(titles(await branch.findNodes({ search: 'harbour', query: { year: 2 } }))).toEqual(['Boats']);
});

test('children, associations, the tree and moves', async () => {
  const page = await branch.createNode({ title: 'Page' }, { filepath: '/site/page.html' });
  const [site, other] = [await branch.readNode('root', '/site'), await branch.createNode({ title: 'Other' })];
  await branch.associateChild(site, other);
  expect(titles(await branch.queryNodeChildren(site, {}, { sort: { title: 1 } }))).toEqual(['Other', 'Page']);
  expect((await branch.listOutgoingAssociations(site, 'a:child', { sort: { target: 1 } })).size).toBe(2);
  await branch.unassociateChild(site, other);
  expect((await branch.nodeTree('root', { depth: 2 })).children).toMatchObject([
    { path: '/site', children: [{ id: page._doc, filename: 'page.html', label: 'Page' }] },
  ]);
  await branch.moveNodes([page._doc]);
  expect(await branch.resolveNodePath(page)).toBe('/page.html');
});

test('translations and touch', async () => {
  const node = await branch.createNode(master({ title: 'Good morning' }));
  const spanish = () => session.get(`${B}/nodes/${node._doc}`, { locale: 'es_MX' });
  await expect.poll(spanish).toMatchObject({ title: 'GOOD MORNING' });
  await branch.updateNode({ ...(await spanish()), title: 'Buenos días' });
  expect(titles(await branch.queryNodes({ title: 'Buenos días' }, { locale: 'es' }))).toEqual(['Buenos días']);
  await session.post(`${B}/nodes/${node._doc}/touch`, { wait: true });
  expect((await spanish()).title).toBe('GOOD MORNING');
  await session.post(`${B}/nodes/${node._doc}/i18n`, { locale: 'de_DE' }, { title: 'Guten Morgen' });
  expect(await session.get(`${B}/nodes/${node._doc}/i18n/locales`, {})).toEqual({ locales: ['de-DE', 'es'] });
});

test.each([
  ['the driver sees that it has run out', {}],
  ['the server refuses it', { expiresMs: Number.POSITIVE_INFINITY }],
])('a token is refreshed when %s', async (_, belief) => {
  const own = await cloudcms.connect(config);
  const { accessToken, expires_in } = Object.assign(own.engine.credentials, belief);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + (expires_in + 1) * 1000 });
  onTestFinished(() => vi.useRealTimers());
  expect((await client(server.url, accessToken).call('GET', '/repositories')).status).toBe(401);
  expect((await own.readRepository('default'))._doc).toBe('default');
  expect(own.engine.credentials.accessToken).not.toBe(accessToken);
});

test('a project is started, and its repository found by way of its stack', async () => {
  const job = await session.pollForJobCompletion(await session.startCreateProject({ title: 'Shop' }));
  const project = await session.readProject(job._result['created-project-id']);
  expect((await session.readDataStore(project.stackId, 'content'))._doc).toBe(project.repositoryId);
  const utility = new cloudcms.UtilitySession(
    { ...config, application: project._doc },
    session.engine,
    session.storage,
  );
  expect((await utility.repository())._doc).toBe(project.repositoryId);
  expect((await utility.master()).type).toBe('MASTER');
});

test('other branches and workflows answer 501', async () => {
  for (const call of [
    () => session.createBranch('default', 'master', '0:root', {}),
    () => session.readBranch('default', 'draft'),
    () => session.queryNodes('default', 'draft', {}),
    () => session.resetBranch('default', 'master', '0:root'),
    () => session.queryWorkflows({}),
  ]) {
    expect(await refusal(call())).toMatch(/^501 Dragoman has (one branch|no workflows)/);
  }
});
