import { B, client } from './server.ts';

export const N = (node, rest = '') => `${B}/nodes/${node._doc ?? node}${rest}`;
export const titles = ({ rows }) => rows.map(({ title }) => title).sort();

/** Short ways to build and look at associated nodes on a test server. */
export function graphOf({ url, ok, call, create }) {
  return {
    nodes: (...names) => Promise.all(names.map((title) => create({ title }))),
    link: (from, to, type = 'a:linked', more = '') =>
      ok('POST', N(from, `/associate?node=${to._doc}&type=${type}${more}`)),
    exists: async (node) => (await call('GET', N(node))).status === 200,
    translate: (node, properties, locale = 'es') => ok('POST', N(node, `/i18n?locale=${locale}`), properties),
    as: async (role) => client(url, (await ok('POST', '/tokens', { name: role, role })).token),
  };
}
