import { B, client } from './server.ts';
import { startTranslating } from './translating.ts';

export const D = '/delivery/default';

export const TRANSLATED = {
  'f:multilingual': {},
  'f:locale': { locale: 'en' },
  'f:auto-translate': { service: 'mt', locales: ['es', 'de'] },
};

const reference = { type: 'object', _relator: {} };

/** A server with public delivery, and the publishable types `site:topic` and `site:article`, which is routable too. */
export async function startSite(options = {}) {
  const server = await startTranslating(options);
  const setDelivery = (delivery) => server.ok('PUT', '/projects/default', { locales: ['en', 'es', 'de'], delivery });
  await setDelivery({ public: true });
  const mandatoryFeatures = { ...TRANSLATED, 'f:publishable': {} };
  await server.defineType('site:topic', { title: { type: 'string' }, parent: reference }, { mandatoryFeatures });
  const routable = { pattern: '/{locale}/articles/{slug}', patterns: { es: '/es/articulos/{slug}' } };
  await server.defineType(
    'site:article',
    {
      title: { type: 'string' },
      body: { type: 'string', format: 'html' },
      price: { type: 'number' },
      topic: reference,
      related: { type: 'array', items: reference },
    },
    { mandatoryFeatures: { ...mandatoryFeatures, 'f:routable': routable } },
  );
  const as = async (role) =>
    client(server.url, (await server.ok('POST', '/tokens', { name: `${role} ${Math.random()}`, role })).token);
  const visitor = client(server.url, '');
  const visit = (path, query = {}, headers = {}) =>
    visitor.call('GET', `${D}${path}?${new URLSearchParams(query)}`, undefined, headers);
  const article = (properties, query?) => server.create({ _type: 'site:article', ...properties }, query);
  const publish = (node, body = {}) => server.ok('POST', `${B}/nodes/${node._doc}/publish?wait=true`, body);
  return {
    ...server,
    as,
    visitor,
    reader: await as('reader'),
    setDelivery,
    visit,
    article,
    publish,
    unpublish: (node, body = {}) => server.ok('POST', `${B}/nodes/${node._doc}/unpublish?wait=true`, body),
    publication: (node) => server.ok('GET', `${B}/nodes/${node._doc}/publication`),
    async published(properties, query?) {
      const node = await article(properties, query);
      await publish(node);
      return node;
    },
    /** A node's row, as a visitor gets it. */
    live: async (node, locale = 'default', query = {}) =>
      (await visit(`/nodes/${node._doc}`, { locale, ...query })).body,
    attach: (node, id, bytes, type = 'text/plain') =>
      server.ok('POST', `${B}/nodes/${node._doc}/attachments/${id}?wait=true`, bytes, { 'content-type': type }),
  };
}
