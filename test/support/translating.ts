import { afterAll, beforeEach } from 'vitest';
import { B, master, startServer } from './server.ts';
import { startGoogle } from './services/google.ts';

/** A server whose service `mt` is a Google stand-in, which is reset before each test. */
export async function startTranslating(options = {}) {
  const google = await startGoogle();
  const server = await startServer(options);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  beforeEach(() => google.reset());
  afterAll(() => google.stop());
  const i18n = (node, name, locale = 'es') => `${B}/nodes/${node._doc}/i18n${name}?locale=${locale}&wait=true`;
  /** The Spanish translation as its translators see it. */
  const draft = (node) => server.ok('GET', i18n(node, ''));
  return {
    ...server,
    google,
    draft,
    createMaster: (properties, config?) => server.create(master(properties, config)),
    touch: (node, query = '') => server.ok('POST', `${B}/nodes/${node._doc}/touch?wait=true${query}`),
    handEdit: async (node, change, query?) => server.save(await draft(node), change, query),
    /** `lock`, `unlock`, `accept` or `confirm`. */
    act: (node, name, path) => server.ok('POST', i18n(node, `/${name}`), { path }),
    segments: async (node) => (await server.ok('GET', `${B}/nodes/${node._doc}/i18n/segments?locale=es`)).rows,
    putSegment: (node, { id }, target, query = '&wait=true') =>
      server.call('PUT', `${B}/nodes/${node._doc}/i18n/segments/${id}?locale=es${query}`, { target }),
    /** Approves the Spanish translation as it is. */
    async approve(node) {
      const { _doc, _system } = await draft(node);
      return server.ok('POST', `${B}/nodes/${_doc}/approve?wait=true`, { changeset: _system.changeset });
    },
    fields: async (node) =>
      Object.fromEntries((await server.ok('GET', i18n(node, '/fields'))).rows.map((row) => [row.path, row])),
  };
}

/** A node's properties, less its `_` fields. */
export function content(node) {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !key.startsWith('_')));
}
