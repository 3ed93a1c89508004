import { builtInProviders } from '../../../src/translate/providers/index.ts';

/** The provider for a stand-in, with `config` laid over the one that fits it. */
export async function providerFor(service, config = {}) {
  return builtInProviders[service.type].create({ ...service.providerConfig, ...config });
}

/** Items may be given as bare texts. */
export function batchOf(items, rest = {}) {
  return {
    from: 'en',
    to: 'es',
    items: items.map((item) => (typeof item === 'string' ? { text: item } : item)),
    glossary: [],
    signal: new AbortController().signal,
    ...rest,
  };
}
