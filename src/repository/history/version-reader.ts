import { LRUCache } from 'lru-cache';
import { pauseIfLarge } from '../../base/scheduler.ts';
import type { Store } from '../../store/store.ts';
import type { ContentNode } from '../node.ts';
import { applyDelta } from './delta.ts';
import { checksumOf, type DeltaVersion, textOf, VERSIONS, type VersionRecord } from './version-record.ts';

type Records = Pick<Store, 'get' | 'query'>;

/** Each translation of a master reads the same version of it, and a page of history reads one chain many times. */
const MAX_CACHED_CHARACTERS = 4_000_000;
const MAX_ATTEMPTS = 3;

/** Rebuilds versions from their records. A version never changes, so its text can be cached by its record's id. */
class VersionReader {
  readonly #store: Records;
  readonly #texts = new LRUCache<string, string>({
    maxSize: MAX_CACHED_CHARACTERS,
    sizeCalculation: (text) => text.length,
  });

  constructor(store: Records) {
    this.#store = store;
  }

  /** Undefined if the version has been pruned since its record was read. Throws if its chain is damaged. */
  async decode(record: VersionRecord): Promise<ContentNode | undefined> {
    let current: VersionRecord | undefined = record;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      if (!current?.delta) return current?.node;
      const text = await this.#textOf(current);
      if (text !== undefined) return { ...JSON.parse(text), _system: current.node._system };
      // Retention makes a version whole before it deletes that version's base.
      current = (await this.#store.get(VERSIONS, recordIdOf(record)))?.data;
    }
    throw new Error(`The stored version ${recordIdOf(record)} is damaged: it cannot be rebuilt from those before it`);
  }

  /** Undefined if a base is missing, or the result is not what was saved. */
  async #textOf(version: DeltaVersion): Promise<string | undefined> {
    const { of, start, number, checksum } = version;
    const deltas: DeltaVersion[] = [];
    let chain: Map<string, VersionRecord> | undefined;
    let id = recordIdOf(version);
    let text = this.#texts.get(id);
    if (text !== undefined) return text;
    for (let record: VersionRecord | undefined = version; text === undefined; record = chain?.get(id)) {
      if (!record) return undefined;
      if (!record.delta) text = textOf(record.node);
      else {
        deltas.unshift(record);
        id = `${of}/${record.base}`;
        text = this.#texts.get(id);
        if (text === undefined) chain ??= await this.#between(of, start, number);
      }
    }
    for (const { delta } of deltas) {
      text = applyDelta(text, delta);
      await pauseIfLarge(text.length);
    }
    if (checksumOf(text) !== checksum) return undefined;
    this.#texts.set(recordIdOf(version), text);
    return text;
  }

  async #between(of: string, start: number, end: number): Promise<Map<string, VersionRecord>> {
    const filter = { of, number: { $gte: start, $lt: end } };
    const found = await this.#store.query(VERSIONS, { filter, sort: { number: 1 } });
    return new Map(found.map(({ id, data }) => [id, data]));
  }
}

function recordIdOf({ of, node }: VersionRecord): string {
  return `${of}/${node._system.changeset}`;
}

const readers = new WeakMap<Records, VersionReader>();

/** See `VersionReader.decode`. All callers on one store share a cache. */
export function decodeVersion(store: Records, record: VersionRecord): Promise<ContentNode | undefined> {
  const reader = readers.get(store) ?? new VersionReader(store);
  readers.set(store, reader);
  return reader.decode(record);
}
