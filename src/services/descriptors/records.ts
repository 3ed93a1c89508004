import type { JsonObject } from '../../base/json.ts';
import type { Collection, Store } from '../../store/store.ts';
import { ServiceError } from '../../translate/service-error.ts';
import type { Descriptor } from './descriptor.ts';
import type { Vault } from './vault.ts';

/** The descriptors as callers see them. Secrets are in a record of their own, where no query can reach them. */
export const DESCRIPTORS: Collection<Descriptor> = { name: 'descriptors' };
export const SECRETS: Collection<{ sealed: string }> = { name: 'descriptor-secrets' };
/** By key, which makes keys unique. */
export const KEYS: Collection<{ descriptor: string }> = { name: 'descriptor-keys' };

/** A transaction, or a plain view of the store. */
export interface Reader {
  get<T>(collection: Collection<T>, id: string): Promise<T | undefined>;
}

export function readerOf(store: Store): Reader {
  return { get: async (collection, id) => (await store.get(collection, id))?.data };
}

/** `name` is a key or a `_doc`. */
export async function findDescriptor(reader: Reader, name: string): Promise<Descriptor | undefined> {
  return reader.get(DESCRIPTORS, (await reader.get(KEYS, name))?.descriptor ?? name);
}

/** The descriptors that take over from this one, in order. It ends at one that is missing, or that came before. */
export async function fallbacksOf(reader: Reader, first: Descriptor): Promise<Descriptor[]> {
  const chain: Descriptor[] = [];
  for (let name = first.configuration.fallback; name !== undefined; ) {
    const next = await findDescriptor(reader, name);
    if (!next || chain.some(({ _doc }) => _doc === next._doc)) break;
    chain.push(next);
    name = next.configuration.fallback;
  }
  return chain;
}

/** Throws a `setup` fault when the secrets were encrypted with another key. */
export async function openSecrets(reader: Reader, vault: Vault, { _doc, key }: Descriptor): Promise<JsonObject> {
  const record = await reader.get(SECRETS, _doc);
  const secrets = record ? await vault.open(record.sealed, _doc) : {};
  if (secrets) return secrets;
  throw new ServiceError(
    'setup',
    `The secrets of service "${key}" were encrypted with another secret key. ` +
      'Start the server with that DRAGOMAN_SECRET_KEY, or enter the secrets again',
  );
}
