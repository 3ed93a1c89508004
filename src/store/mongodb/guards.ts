import { randomInt } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { idOf } from '../../base/ids.ts';
import type { Write } from '../store.ts';
import type { Index } from './indexes.ts';
import type { Operation } from './transaction.ts';

export const GUARDS = 'check-guards';

const GUARDS_PER_RECORD = 64;
/** A record gets guards once this process has checked it so often at one revision. */
const CHECKS_BEFORE_GUARDS = 8;
/** MongoDB then deletes them, so that records which are no longer popular leave none behind. */
const GUARD_LIFE_SECONDS = 3600;

export const GUARD_INDEXES: Index[] = [
  { description: { key: { of: 1 }, name: 'of' }, isLookup: false },
  { description: { key: { madeAt: 1 }, name: 'expiry', expireAfterSeconds: GUARD_LIFE_SECONDS }, isLookup: false },
];

/**
 * Lets many commits check one record at the same time. A check has to write a document, so all the commits that check a
 * popular record, such as a folder or a branch's dictionary, would conflict with each other. Such a record gets guards:
 * small documents that name its revision, or its absence. A check writes one of them in place of the record, and every
 * change to a record deletes all its guards. Checks then conflict with each change, and seldom with each other.
 *
 * So a guard that exists is always true. What this class remembers is only a hint that there are some.
 */
export class Guards {
  readonly #checks = new LRUCache<string, number>({ max: 10_000 });
  readonly #guarded = new LRUCache<string, true>({ max: 10_000, ttl: (GUARD_LIFE_SECONDS * 1000) / 2 });
  #slot = randomInt(GUARDS_PER_RECORD);

  has(check: Write): boolean {
    return this.#guarded.has(stateOf(check));
  }

  /** Counts a check that has no guards, and returns whether it is frequent enough to get them. */
  count(check: Write): boolean {
    const checks = (this.#checks.get(stateOf(check)) ?? 0) + 1;
    this.#checks.set(stateOf(check), checks);
    return checks >= CHECKS_BEFORE_GUARDS;
  }

  remember(check: Write): void {
    this.#guarded.set(stateOf(check), true);
  }

  forget(check: Write): void {
    this.#guarded.delete(stateOf(check));
    this.#checks.delete(stateOf(check));
  }

  /** The operations for one commit's checks. Commits take the guards in turn, so those of one process use different ones. */
  use(checks: Write[]): Operation[] {
    this.#slot = (this.#slot + 1) % GUARDS_PER_RECORD;
    return checks.map((check) => ({
      collection: GUARDS,
      name: 'updateOne',
      filter: { _id: `${keyOf(check)}-${this.#slot}`, revision: check.expect },
      update: { $inc: { checks: 1 } },
      upsert: false,
    }));
  }
}

/** Creates the guards that a record lacks. The same transaction must check the record itself. */
export function createGuards(check: Write): Operation[] {
  const guard = { of: keyOf(check), revision: check.expect, madeAt: new Date() };
  return Array.from({ length: GUARDS_PER_RECORD }, (_, slot) => ({
    collection: GUARDS,
    name: 'updateOne',
    filter: { _id: `${guard.of}-${slot}` },
    update: { $setOnInsert: guard },
    upsert: true,
  }));
}

export function deleteGuards(changes: Write[]): Operation[] {
  if (changes.length === 0) return [];
  return [{ collection: GUARDS, name: 'deleteMany', filter: { of: { $in: changes.map(keyOf) } } }];
}

/** A short name for a write's record. */
export function keyOf({ collection, id }: Write): string {
  return idOf(collection.name, id);
}

function stateOf({ collection, id, expect }: Write): string {
  return `${collection.name}/${id}/${expect}`;
}
