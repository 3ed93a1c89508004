import type { JsonObject } from '../../shared/json.ts';
import type { Collection } from '../../store/store.ts';
import type { RecordReader } from '../../store/transaction.ts';
import { ServiceError } from '../../translate/service-error.ts';
import type { Descriptor } from './descriptor.ts';
import type { Vault } from './vault.ts';

/** The descriptors as callers see them. Secrets are in a record of their own, where no query can reach them. */
export const DESCRIPTORS: Collection<Descriptor> = { name: 'descriptors' };
/** A descriptor's encrypted secrets, by its `_doc`. */
export const SECRETS: Collection<{ sealed: string }> = { name: 'descriptor-secrets' };
/** Maps a descriptor's key to its `_doc`. The key is the record's id, which keeps keys unique. */
export const KEYS: Collection<{ descriptor: string }> = { name: 'descriptor-keys' };

/** `name` is a key or a `_doc`. */
export async function findDescriptor(reader: RecordReader, name: string): Promise<Descriptor | undefined> {
  return reader.get(DESCRIPTORS, (await reader.get(KEYS, name))?.descriptor ?? name);
}

/**
 * Follows the `fallback` links from `first`, stopping at a missing or repeated descriptor. In a cycle, the result can
 * include `first`.
 */
export async function fallbacksOf(reader: RecordReader, first: Descriptor): Promise<Descriptor[]> {
  const chain: Descriptor[] = [];
  for (let name = first.configuration.fallback; name !== undefined; ) {
    const next = await findDescriptor(reader, name);
    if (!next || chain.some(({ _doc }) => _doc === next._doc)) break;
    chain.push(next);
    name = next.configuration.fallback;
  }
  return chain;
}

/** Decrypts a descriptor's secrets. Throws a `setup` fault when they were encrypted with another key. */
export async function openSecrets(reader: RecordReader, vault: Vault, { _doc, key }: Descriptor): Promise<JsonObject> {
  const record = await reader.get(SECRETS, _doc);
  const secrets = record ? await vault.open(record.sealed, _doc) : {};
  if (secrets) return secrets;
  throw new ServiceError(
    'setup',
    `The secrets of service "${key}" were encrypted with another secret key. ` +
      'Start the server with that DRAGOMAN_SECRET_KEY, or enter the secrets again',
  );
}
