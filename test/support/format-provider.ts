import { ServiceError } from '../../src/index.ts';

/** The provider that the stored fixtures name. It works only with their secret, and notes what it is `sent`. */
export function fixtureProvider(sent = []) {
  return {
    title: 'Capitals',
    configSchema: { type: 'object', properties: { apiKey: { type: 'string', writeOnly: true } } },
    create: ({ apiKey }) => ({
      limits: { texts: 50, size: 5000 },
      markup: 'tokens',
      async translate({ items }) {
        if (apiKey !== 'fixture-api-key') throw new ServiceError('credentials', 'Wrong key');
        sent.push(...items.map(({ text }) => text));
        return { texts: items.map(({ text }) => text.toUpperCase()) };
      },
    }),
  };
}
