import { afterEach } from 'vitest';
import { Services } from '../../src/services/services.ts';
import { builtInProviders } from '../../src/translate/providers/index.ts';
import { startGoogle } from '../support/services/google.ts';
import { openTestStore } from '../support/store.ts';

const cleanups = [];

afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

/** One server's services. Two on the same store stand for two servers. */
export async function openServices(store, options = {}) {
  const logged = [];
  const write = (fields, message) => logged.push({ ...fields, message });
  const log = { debug: write, info: write, warn: write, error: write };
  const services = new Services({ store, secretKey: 'a key', providers: builtInProviders, log, wake() {}, ...options });
  await store.prepare(services.collections);
  cleanups.push(() => services.close());

  async function translate(value, { service = 'mt', project = 'p', to = 'es', fresh = false, ...field } = {}) {
    const translator = await services.translator({ service, project });
    const result = await translator.translate({ value, from: 'en', to, ...field }, { fresh });
    return result.ok ? result.value : result;
  }
  return { services, translate, logged };
}

/** A fresh store with the descriptor `mt`, which leads to a stand-in for Google. */
export async function setUp(configuration = {}, options = {}) {
  const [store, google] = await Promise.all([openTestStore(), startGoogle()]);
  cleanups.push(() => google.stop());
  const server = await openServices(store, options);
  const descriptor = await server.services.descriptors.create(google.descriptor('mt', configuration));
  const change = async (changes, name = 'mt') => {
    const current = await server.services.descriptors.read(name);
    return server.services.descriptors.update(name, {
      ...current,
      configuration: { ...current.configuration, ...changes },
    });
  };
  return { ...server, store, google, descriptor, change };
}
