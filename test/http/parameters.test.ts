import { expect, test, vi } from 'vitest';
import { CORE_BRANCH_ROUTES } from '../../src/http/routes/content/index.ts';
import { B, master, startServer } from '../support/server.ts';

/** The query parameters that the server has looked for. It finds a `locale`, which makes it look for more. */
const asked = vi.hoisted(() => new Set());

vi.mock('../../src/http/request.ts', async (original) => {
  const real = await original();
  const get = (query, name) => asked.add(name) && (name === 'locale' ? 'es' : query[name]);
  return { ...real, queryOf: (incoming) => new Proxy(real.queryOf(incoming), { get }) };
});

const BRANCH = '/repositories/{repository}/branches/{branch}';
/** These are looked for where they have no effect, too. */
const ANYWHERE = ['access_token', 'wait', 'sort'];

const templateOf = ({ path }) => BRANCH + path.replace(/:(\w+)/g, '{$1}');
const isOwn = (template) =>
  !template.startsWith(`${BRANCH}/`) || CORE_BRANCH_ROUTES.some((route) => templateOf(route) === template);

test("/openapi.json declares each query parameter that the server's routes, or features on their way, look for", async () => {
  const server = await startServer();
  await server.ok('POST', '/descriptors', { key: 'mt', type: 'pseudo' });
  const { paths } = await server.ok('GET', '/openapi.json');
  const shared = await server.create(master({ title: 'A' }));
  const found = [];
  for (const template of Object.keys(paths).filter(isOwn)) {
    for (const [method, { parameters }] of Object.entries(paths[template])) {
      const isRestore = template.endsWith('/restore');
      const { _doc, _system } = isRestore || method === 'delete' ? await server.create({}, '') : shared;
      if (isRestore) await server.ok('DELETE', `${B}/nodes/${_doc}`);
      const steps = { ..._system, repository: 'default', branch: 'master', project: 'default', node: _doc, id: 'mt' };
      asked.clear();
      await server.call(
        method.toUpperCase(),
        template.replace(/\{(\w+)\}/g, (_, name) => steps[name] ?? 'absent'),
      );
      const declared = [...ANYWHERE, ...parameters.map(({ name }) => name)];
      for (const name of asked) found.push({ template, method, name, isDeclared: declared.includes(name) });
    }
  }
  expect(found.map(({ name }) => name)).toEqual(expect.arrayContaining(['relators', 'path', 'parentFolderPath']));
  expect(found.filter(({ isDeclared }) => !isDeclared)).toEqual([]);
});
