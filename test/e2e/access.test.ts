import { afterAll, describe, expect, test } from 'vitest';
import { B, client, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';

/** Every route, under the least role that may call it. `B` is a branch, `N` one of its nodes, and `*` a parameter. */
const LEAST_ROLE = {
  anyone: `
    / GET
    /assets/* GET
    /delivery/*/graphql GET POST
    /delivery/*/nodes GET
    /delivery/*/nodes/* GET
    /delivery/*/nodes/*/attachments/* GET
    /delivery/*/resolve GET
    /delivery/*/sitemap.xml GET
    /health GET
    /health/live GET
    /oauth/token POST`,
  reader: `
    /applications/* GET
    /auth/expire POST
    /auth/info GET
    /auth/password POST
    /editorial/flows/*/task GET
    /editorial/flows/*/transition POST
    /editorial/flows/start POST
    /metrics GET
    /openapi.json GET
    /projects GET
    /projects/* GET
    /projects/*/schema GET
    /projects/query POST
    /repositories GET
    /repositories/* GET
    /repositories/*/branches GET POST
    /repositories/*/branches/query POST
    /repositories/*/branches/reset/* POST
    /repositories/*/changesets GET
    /repositories/*/changesets/* GET
    /repositories/*/changesets/*/nodes GET
    /repositories/*/changesets/query POST
    /repositories/query POST
    /stacks/* GET
    /stacks/*/datastores GET
    /stacks/*/datastores/content GET
    /workflow/instances/* DELETE GET
    /workflow/instances/query POST
    /workflow/tasks/query POST
    B DELETE GET PUT
    B/changes/export GET
    B/changes/invalidate POST
    B/changes/start POST
    B/copyfrom/start POST
    B/definitions GET
    B/definitions/* GET
    B/definitions/*/children GET
    B/definitions/query POST
    B/graphql GET POST
    B/graphql/schema GET
    B/history/start POST
    B/i18n/status/query POST
    B/merge POST
    B/merge/start POST
    B/nodes GET
    B/nodes/find POST
    B/nodes/query POST
    B/nodes/search POST
    B/reset/start POST
    B/schemas GET
    B/schemas/* GET
    N GET
    N/associations GET
    N/attachments GET
    N/attachments/* GET
    N/children GET
    N/features GET
    N/i18n GET
    N/i18n/editions GET
    N/i18n/locales GET
    N/i18n/status GET
    N/i18n/translations GET
    N/path GET
    N/paths GET
    N/publication GET
    N/relatives GET
    N/relatives/query POST
    N/traverse POST
    N/tree POST`,
  translator: `
    B/trash GET
    B/trash/* GET
    B/trash/*/restore POST
    B/trash/preview POST
    /projects/*/glossary GET POST
    /projects/*/glossary/* GET
    /projects/*/glossary/csv GET
    /projects/*/memory GET POST
    /projects/*/memory/* DELETE GET PUT
    /projects/*/memory/matches POST
    /projects/*/memory/tmx GET POST
    /repositories/*/releases GET
    /repositories/*/releases/* GET
    /repositories/*/releases/*/info GET
    /repositories/*/releases/query POST
    B/preview-tokens POST
    B/i18n/coverage GET
    B/i18n/queue GET
    B/i18n/runs GET
    B/i18n/runs/* GET
    B/i18n/runs/*/failures GET
    B/i18n/xliff/export POST
    B/i18n/xliff/import POST
    B/nodes POST PUT
    B/nodes/delete POST
    N DELETE PATCH PUT
    N/approve POST
    N/attachments/* DELETE POST
    N/i18n POST
    N/i18n/accept POST
    N/i18n/confirm POST
    N/i18n/fields GET
    N/i18n/lock POST
    N/i18n/segments GET
    N/i18n/segments/* PUT
    N/i18n/unlock POST
    B/children/count POST
    B/publications/query POST
    N/versions GET
    N/versions/* GET
    N/versions/*/restore POST`,
  editor: `
    /descriptors GET
    /descriptors/* GET
    /descriptors/*/usage GET
    /descriptors/query POST
    /jobs/* GET
    /jobs/*/poll GET
    /jobs/query POST
    /projects/*/glossary/* DELETE PUT
    /projects/*/glossary/bulk POST
    /projects/*/glossary/csv POST
    /projects/*/glossary/tbx POST
    /projects/*/glossary/xlsx POST
    /projects/*/translate POST
    /providers GET
    /repositories/*/releases POST
    /repositories/*/releases/* DELETE PUT
    /repositories/*/releases/*/archive POST
    /repositories/*/releases/*/finalize POST
    /repositories/*/releases/*/finalize/start POST
    /repositories/*/releases/*/revert POST
    /repositories/*/releases/*/unarchive POST
    /repositories/*/releases/*/unfinalize POST
    /repositories/*/releases/create/start POST
    B/publish POST
    B/unpublish POST
    N/publish POST
    N/unpublish POST
    B/i18n/runs POST
    B/i18n/runs/*/cancel POST
    B/i18n/runs/*/pause POST
    B/i18n/runs/*/resume POST
    B/i18n/runs/estimate POST
    B/movenodes POST
    B/qnames/generate POST
    N/associate POST
    N/change_qname POST
    N/change_type POST
    N/features/* DELETE POST
    N/refresh POST
    N/copy POST
    N/touch POST
    N/unassociate POST`,
  admin: `
    /descriptors POST
    /descriptors/* DELETE PUT
    /descriptors/*/test POST
    /descriptors/test POST
    /projects POST
    /projects/* PUT
    /projects/*/memory/prune POST
    B/migrations GET POST
    B/migrations/* GET
    /projects/start POST
    /repositories POST
    /repositories/* PUT
    /tokens GET POST
    /tokens/* DELETE
    /invitations POST
    /users/*/invitation POST
    /users GET POST
    /users/* DELETE GET PUT
    B/audit/query POST
    B/webhooks GET
    B/webhooks/* DELETE GET PUT
    N/audit GET`,
};

const RANKS = Object.keys(LEAST_ROLE);
const RULES = Object.values(LEAST_ROLE).flatMap((table, rank) =>
  table
    .trim()
    .split(/\n */)
    .flatMap((row) => {
      const [short, ...methods] = row.split(' ');
      const path = short.replace(/^N/, 'B/nodes/*').replace(/^B/, '/repositories/*/branches/*');
      return methods.map((method) => ({ method, path, rank }));
    }),
);

const [server, google] = await Promise.all([startServer(), startGoogle()]);
afterAll(google.stop);
await server.ok('POST', '/descriptors', google.descriptor('mt'));

const as = async (role, locales?) =>
  client(server.url, (await server.ok('POST', '/tokens', { name: role, role, locales })).token);

test('the table has a row for each route, and for nothing else', async () => {
  const { paths } = await server.ok('GET', '/openapi.json');
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace(/\{\w+\}/g, '*')}`),
  );
  expect(RULES.map(({ method, path }) => `${method} ${path}`).sort()).toEqual(routes.sort());
});

test.each(RANKS)('%s gets into exactly the routes that the table allows', async (role) => {
  const caller = role === 'anyone' ? client(server.url, '') : await as(role);
  const wrong = [];
  for (const { method, path, rank } of RULES) {
    // Nothing has this name, so a call that is let in changes nothing that another depends on.
    const { status, body } = await caller.call(method, path.replaceAll('*', 'absent'));
    const isAsListed =
      rank > RANKS.indexOf(role)
        ? status === (role === 'anyone' ? 401 : 403)
        : ![401, 403, 500].includes(status) && !body?.message?.startsWith('There is no route');
    if (!isAsListed) wrong.push(`${method} ${path}: ${status}`);
  }
  expect(wrong).toEqual([]);
});

describe('node by node,', async () => {
  const [spanish, anyLocale, editor] = await Promise.all([as('translator', ['es']), as('translator'), as('editor')]);
  const at = (node, rest = '') => `${B}/nodes/${node._doc}${rest}`;

  async function family() {
    const source = await server.create(master({ title: 'Hello' }, { locales: ['es', 'de'] }));
    return { source, es: await server.read(source, 'es'), de: await server.read(source, 'de') };
  }

  test('a translator writes translations in their locales, or in all without any', async () => {
    const { source, es, de } = await family();
    expect((await spanish.save(es, { title: 'Hola' }))._system.modified_by).toBe('translator');
    await spanish.ok('POST', at(es, '/approve'), { changeset: (await server.read(es))._system.changeset });
    await spanish.ok('POST', at(source, '/i18n/lock?locale=es'), { path: 'title' });
    await anyLocale.save(de, { title: 'Hallo' });
    await anyLocale.ok('POST', at(source, '/i18n?locale=fr'), { title: 'Bonjour' });
    await spanish.ok('DELETE', at(es));
  });

  test('a translator writes nothing else', async () => {
    const { source, es, de } = await family();
    const plain = await server.create({ title: 'Plain' });
    const withFeatures = (node, features) => ({ ...node, _features: { ...node._features, ...features } });
    const tie = (locale) => ({ 'f:translation': { ...es._features['f:translation'], locale }, 'f:locale': { locale } });
    const attempts = [
      ...[source, de, plain].flatMap((node) => [
        ['PUT', at(node), { ...node, title: 'Changed' }],
        ['PATCH', at(node), [{ op: 'replace', path: '/title', value: 'Changed' }]],
        ['POST', at(node, '/approve'), { changeset: node._system.changeset }],
        ['POST', at(node, '/attachments/note'), 'text'],
        ['POST', at(node, `/versions/${node._system.changeset}/restore`)],
        [
          'PUT',
          `${B}/nodes`,
          [
            { ...es, title: 'Changed' },
            { ...node, title: 'Changed' },
          ],
        ],
        ['POST', `${B}/nodes/delete`, { _docs: [es._doc, node._doc] }],
        ['DELETE', at(node)],
      ]),
      ['POST', `${B}/nodes`, { title: 'New' }],
      ['POST', `${B}/nodes`, { _features: tie('fr') }],
      ['POST', `${B}/nodes`, { _type: 'd:type', _qname: 'my:type' }],
      ['POST', at(source, '/i18n?locale=es-MX'), { title: 'Hola' }],
      ['POST', at(source, '/i18n/lock?locale=de'), { path: 'title' }],
      ['PUT', at(es), { ...es, _qname: 'my:home' }],
      ['PUT', at(es), withFeatures(es, { 'f:container': {} })],
      [
        'PUT',
        at(plain),
        withFeatures(plain, { ...tie('es'), 'f:translation': { ...tie('es')['f:translation'], edition: '2.0' } }),
      ],
      ['POST', '/projects/default/memory', { entries: [{ from: 'en', to: 'de', source: 'Hello', target: 'Changed' }] }],
    ];
    const wrong = [];
    for (const attempt of attempts) {
      const refusal = await spanish.refusal(...attempt);
      if (!refusal.startsWith('403')) wrong.push([...attempt, refusal]);
    }
    expect(wrong).toEqual([]);
    for (const node of [source, es, de, plain]) expect(await server.read(node)).toEqual(node);
  });

  test('an editor writes content but no definitions', async () => {
    const { source, de } = await family();
    await editor.save(de, { title: 'Hallo' });
    await editor.save(source, { title: 'Hello again' });
    const type = await server.defineType('my:page', {});
    expect(await editor.refusal('POST', `${B}/nodes`, { _type: 'd:type', _qname: 'my:other' })).toMatch(/^403/);
    for (const method of ['PUT', 'DELETE']) expect(await editor.refusal(method, at(type), type)).toMatch(/^403/);
  });
});
