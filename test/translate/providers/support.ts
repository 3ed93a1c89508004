import { expect, onTestFinished } from 'vitest';
import { Glossary } from '../../../src/shared/glossary.ts';
import { builtInProviders } from '../../../src/translate/providers/index.ts';
import { TranslationService } from '../../../src/translate/service.ts';
import { ServiceError } from '../../../src/translate/service-error.ts';
import { createTranslator } from '../../../src/translate/translator.ts';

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

/** The `ServiceError` that a call ends in. */
export async function faultOf(call) {
  const error = await call.then(
    (reply) => expect.unreachable(`it answered ${JSON.stringify(reply)}`),
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ServiceError);
  return error;
}

/** Starts a stand-in and its provider for one test. */
export async function connect(start, config = {}) {
  const service = await start();
  onTestFinished(service.stop);
  const provider = await providerFor(service, config);
  onTestFinished(() => provider.close?.());
  return { service, provider, translate: (items, rest) => provider.translate(batchOf(items, rest)) };
}

/** Sends HTML through the whole pipeline, from English to Spanish, with nothing in memory. */
export function translateHtml(provider, value, terms = []) {
  const service = new TranslationService({ name: 'mt', provider, identity: { type: 'mt' } });
  const memory = { recall: async (keys) => keys.map(() => undefined), remember: async () => {} };
  return createTranslator({ service, memory, glossary: new Glossary(terms) }).translate({
    value,
    format: 'html',
    from: 'en',
    to: 'es',
  });
}
