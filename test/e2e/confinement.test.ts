import { expect, test } from 'vitest';
import { B, client, master, startServer } from '../support/server.ts';

/** The routes that name no project and still let a confined caller in. Each must leave other projects out itself. */
const OPEN = `
  GET /auth/info, POST /auth/expire, POST /auth/password, GET /openapi.json, GET /providers,
  GET /descriptors, POST /descriptors/query, GET /descriptors/{id}, GET /projects, POST /projects/query,
  GET /repositories, POST /repositories/query, POST /jobs/query, GET /jobs/{job}, GET /jobs/{job}/poll`;

const server = await startServer();
const own = await server.ok('POST', '/projects', { title: 'Own' });
const OWN = `/repositories/${own.repositoryId}/branches/master`;
const token = await server.ok('POST', '/tokens', { name: 'agency', role: 'admin', projects: [own._doc] });
const confined = client(server.url, token.token);

/** Every route that needs a token, from the server's own route table. */
const routes = Object.entries((await server.ok('GET', '/openapi.json')).paths).flatMap(([path, methods]) =>
  Object.entries(methods)
    .filter(([, { security }]) => security.length > 0)
    .map(([method]) => ({ method: method.toUpperCase(), path })),
);
const inProject = routes.filter(({ path }) => /\{(project|repository)\}/.test(path));

/** The routes that answer 403, when called with these values for their parameters. */
async function refused(some, values = {}) {
  const found = [];
  for (const { method, path } of some) {
    const address = path.replace(/\{(\w+)\}/g, (_, name) => ({ branch: 'master', ...values })[name] ?? 'absent');
    const { status } = await confined.call(method, address, method === 'GET' ? undefined : '[]');
    if (status === 403) found.push({ method, path });
  }
  return found;
}

test("every route of another project is closed, and every route of one's own is open", async () => {
  expect(inProject.length).toBeGreaterThan(100);
  expect(await refused(inProject, { project: 'default', repository: 'default' })).toEqual(inProject);
  expect(await refused(inProject, { project: own._doc, repository: own.repositoryId })).toEqual([]);
  for (const path of ['/projects/', '/repositories/'])
    expect(await confined.refusal('GET', `${path}absent`)).toBe(await confined.refusal('GET', `${path}default`));
});

test('every other route is closed, unless it is listed here', async () => {
  const others = routes.filter((route) => !inProject.includes(route));
  const closed = (await refused(others)).map(({ method, path }) => `${method} ${path}`);
  const open = others.map(({ method, path }) => `${method} ${path}`).filter((route) => !closed.includes(route));
  expect(open.sort()).toEqual(OPEN.trim().split(/,\s+/).sort());
  expect((await confined.call('GET', `/users?project=${own._doc}`)).status).toBe(403);
});

test('lists and jobs leave other projects out', async () => {
  await server.create(master({ title: 'Secret' }));
  const node = await confined.ok('POST', `${OWN}/nodes?wait=true`, master({ title: 'Mine' }));
  const ids = async (...call) => (await confined.ok(...call)).rows.map(({ _doc }) => _doc);
  const anything = { $or: [{ _doc: 'default' }, { _doc: { $exists: true } }] };
  for (const [path, id] of [
    ['/projects', own._doc],
    ['/repositories', own.repositoryId],
  ])
    expect([await ids('GET', path), await ids('POST', `${path}/query`, anything)]).toEqual([[id], [id]]);
  const query = { ...anything, type: 'auto-translate' };
  const mine = await confined.ok('POST', '/jobs/query', query);
  expect(mine).toMatchObject({ total_rows: 1, rows: [{ payload: { master: node._doc } }] });
  for (const { _doc } of (await server.ok('POST', '/jobs/query', query)).rows)
    expect((await confined.call('GET', `/jobs/${_doc}`)).status).toBe(_doc === mine.rows[0]._doc ? 200 : 404);
});

test("another project's ids lead nowhere from one's own", async () => {
  const node = await server.create({ title: 'Secret' });
  const entries = [{ from: 'en', to: 'es', source: 'Secret', target: 'Secreto' }];
  const [entry] = (await server.ok('POST', '/projects/default/memory', { entries })).rows;
  const term = await server.ok('POST', '/projects/default/glossary', { term: 'Secret' });
  for (const path of [
    `/projects/${own._doc}/memory/${entry._doc}`,
    `/projects/${own._doc}/glossary/${term._doc}`,
    `${OWN}/nodes/${node._doc}`,
  ]) {
    for (const method of ['GET', 'DELETE']) expect((await confined.call(method, path)).status, path).toBe(404);
  }
  const moved = await confined.ok('PUT', `/projects/${own._doc}`, { repositoryId: 'default' });
  expect(moved.repositoryId).toBe(own.repositoryId);
  const nodes = { [`node://default/default/master/${node._doc}`]: { title: 'Taken' } };
  expect((await confined.call('PUT', `${OWN}/nodes`, { nodes })).status).toBe(400);
});

test("a user's projects hold from the next request, and the last admin of all stays one", async () => {
  const password = 'correct horse';
  await server.ok('POST', '/users', { name: 'ana', password, role: 'admin', projects: [own._doc] });
  const grant = await server.ok('POST', '/oauth/token', { grant_type: 'password', username: 'ana', password });
  const status = async () => (await client(server.url, grant.access_token).call('GET', `${B}/nodes`)).status;
  expect(await server.refusal('DELETE', '/users/admin')).toMatch(/^409.*last admin/);
  expect(await server.refusal('PUT', '/users/admin', { projects: ['default'] })).toMatch(/^409.*last admin/);
  expect(await server.refusal('PUT', '/users/ana', { projects: ['Own'] })).toMatch(/^400 There is no project "Own"/);
  expect(await server.ok('PUT', '/users/ana', { role: 'editor' })).toMatchObject({ projects: [own._doc] });
  expect(await status()).toBe(403);
  await server.ok('PUT', '/users/ana', { projects: [] });
  expect(await status()).toBe(200);
});
