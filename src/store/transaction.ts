import { setTimeout as sleep } from 'node:timers/promises';
import { backoffMs } from '../base/backoff.ts';
import { DragomanError, hasCode } from '../base/errors.ts';
import { Precedence } from './precedence.ts';
import type { Collection, CommitOptions, Store, Stored, Write } from './store.ts';

const MAX_ATTEMPTS = 40;
/** After this many conflicts a transaction takes precedence over others. */
const CONFLICTS_BEFORE_PRECEDENCE = 3;
const CONFLICT_BACKOFF = { initialMs: 1, maxMs: 200, jitter: [0, 1] } as const;

/** A pending write. For a record that was only read it is a `check`, and `data` caches what was read. */
type PendingWrite = Write & { data?: unknown };

/** Reads records by id: a `Transaction`, or the store itself through `readerOf`. */
export type RecordReader = Pick<Transaction, 'get'>;

export function readerOf(store: Pick<Store, 'get'>): RecordReader {
  return { get: async (collection, id) => (await store.get(collection, id))?.data };
}

/**
 * An optimistic transaction. It buffers writes for one commit, which succeeds only if no record read through `get` has
 * changed since. It holds no lock or connection, so one that is abandoned needs no clean-up.
 */
export class Transaction {
  readonly #store: Store;
  readonly #entries = new Map<string, PendingWrite>();
  readonly #afterCommit: (() => void)[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /**
   * Reads a record, including this transaction's own writes. The revision read becomes a precondition of the commit.
   */
  async get<T>(collection: Collection<T>, id: string): Promise<T | undefined> {
    const key = keyOf(collection, id);
    if (!this.#entries.has(key)) {
      const stored = await this.#store.get(collection, id);
      if (!this.#entries.has(key)) this.#entries.set(key, checkOf(collection, id, stored));
    }
    return this.#entries.get(key)?.data as T | undefined;
  }

  /** Saves the read of a record whose id was just made up. If it exists after all, the commit conflicts. */
  assumeAbsent(collection: Collection<unknown>, id: string): void {
    const key = keyOf(collection, id);
    if (!this.#entries.has(key)) this.#entries.set(key, checkOf(collection, id, undefined));
  }

  /** Whether the store was found or assumed to lack this record. It may have been put since. */
  wasAbsent(collection: Collection<unknown>, id: string): boolean {
    return this.#entries.get(keyOf(collection, id))?.expect === null;
  }

  /** Adds a precondition on a record that was read directly from the store. An earlier precondition on it is kept. */
  dependOn(collection: Collection<unknown>, stored: Stored<unknown>): void {
    const key = keyOf(collection, stored.id);
    const entry = this.#entries.get(key) ?? checkOf(collection, stored.id, stored);
    this.#entries.set(key, { ...entry, expect: entry.expect === undefined ? stored.revision : entry.expect });
  }

  /** Buffers a write. Unless the record was read with `get` first, it has no precondition and overwrites any value. */
  put<T>(collection: Collection<T>, id: string, data: T): void {
    const key = keyOf(collection, id);
    this.#entries.set(key, { op: 'put', collection, id, data, expect: this.#entries.get(key)?.expect });
  }

  delete(collection: Collection<unknown>, id: string): void {
    const key = keyOf(collection, id);
    this.#entries.set(key, { op: 'delete', collection, id, expect: this.#entries.get(key)?.expect });
  }

  /** The records of a collection that this transaction has put (with data) or deleted (without). */
  written<T>(collection: Collection<T>): Map<string, T | undefined> {
    const writes = [...this.#entries.values()].filter(
      (it) => it.op !== 'check' && it.collection.name === collection.name,
    );
    return new Map(writes.map(({ id, data }) => [id, data as T | undefined]));
  }

  /** Keys for the records that have a precondition, or for those that are put or deleted. */
  keysOf(use: 'read' | 'written'): string[] {
    const isUsed = ({ op, expect }: PendingWrite): boolean => (use === 'read' ? expect !== undefined : op !== 'check');
    return [...this.#entries].flatMap(([key, entry]) => (isUsed(entry) ? key : []));
  }

  /** Whether every record that was read still has the same revision. */
  async isCurrent(): Promise<boolean> {
    for (const { collection, id, expect } of this.#entries.values()) {
      if (expect !== undefined && expect !== ((await this.#store.get(collection, id))?.revision ?? null)) return false;
    }
    return true;
  }

  /** Registers an action to run once the commit has succeeded. */
  afterCommit(action: () => void): void {
    this.#afterCommit.push(action);
  }

  /** Commits the buffered writes. Resolves to false, with nothing written, if a precondition fails. */
  async commit(options?: CommitOptions): Promise<boolean> {
    const writes = [...this.#entries.values()];
    if (writes.some(({ op }) => op !== 'check') && !(await tryCommit(this.#store, writes, options))) return false;
    for (const action of this.#afterCommit) action();
    return true;
  }
}

/** Like `store.commit`, but resolves to false in place of throwing `conflict`. */
export async function tryCommit(store: Store, writes: readonly Write[], options?: CommitOptions): Promise<boolean> {
  try {
    await store.commit(writes, options);
    return true;
  } catch (error) {
    if (hasCode(error, 'conflict')) return false;
    throw error;
  }
}

/**
 * Runs `work` in a transaction and commits it. On a conflict it backs off and runs `work` again in a new transaction,
 * so `work` must have no effects outside it. One that keeps conflicting takes `Precedence`. Throws `conflict` after
 * 40 attempts.
 */
export async function transact<T>(
  store: Store,
  work: (transaction: Transaction) => Promise<T>,
  options?: CommitOptions,
): Promise<T> {
  let precedence: Precedence | undefined;
  try {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const transaction = new Transaction(store);
      try {
        const result = await work(transaction);
        await Precedence.waitFor(store, () => transaction.keysOf('written'), precedence);
        if (await transaction.commit(options)) return result;
      } catch (error) {
        // Reads are not isolated, so `work` may have thrown only because it saw records from before and after another
        // commit. Retry if anything that it read has changed.
        if (!(error instanceof DragomanError) || error.code === 'unavailable' || (await transaction.isCurrent()))
          throw error;
      }
      if (attempt + 1 >= CONFLICTS_BEFORE_PRECEDENCE) precedence ??= new Precedence(store);
      precedence?.cover(transaction.keysOf('read'));
      if (attempt > 0) await sleep(backoffMs(attempt, CONFLICT_BACKOFF));
    }
  } finally {
    precedence?.end();
  }
  throw new DragomanError('conflict', 'Too many other writes are changing the same data; try again');
}

function keyOf(collection: Collection<unknown>, id: string): string {
  return `${collection.name}/${id}`;
}

function checkOf(collection: Collection<unknown>, id: string, stored: Stored<unknown> | undefined): PendingWrite {
  return { op: 'check', collection, id, expect: stored?.revision ?? null, data: stored?.data };
}
