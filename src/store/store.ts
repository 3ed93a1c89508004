import type { Readable } from 'node:stream';
import type { JsonObject } from '../shared/json.ts';

/** Names a set of JSON records of type `T` and says how they are looked up. Paths are dotted, as in a filter. */
export interface Collection<T> {
  /** Lower-case letters, digits and dashes. */
  readonly name: string;
  /** Compound indexes. Each path must hold a string, a number, a boolean or nothing; the store does not check this. */
  readonly indexes?: readonly (readonly string[])[];
  /** Paths that may hold anything, arrays included, and are searched by equality, `$in` or `$all`. */
  readonly lookups?: readonly string[];
  /** Paths that hold many lower-case words, searched by equality, `$in` or `$all`. Like a lookup, but cheap to write. */
  readonly words?: readonly string[];
  /** Carries the record type; never set. */
  readonly record?: T;
}

/** A record as read. `data` may be shared with other readers: copy it before changing it. */
export interface Stored<T> {
  readonly id: string;
  /** Opaque, and different after every write, also when the id is deleted and used again. */
  readonly revision: string;
  readonly data: T;
}

/** A MongoDB query over a record's data. The path `_id` is the record's id. */
export type Filter = JsonObject;
export type Sort = Record<string, 1 | -1>;

export interface Query {
  filter?: Filter;
  /** Ties, and everything when there is no sort, come in order of id. */
  sort?: Sort;
  skip?: number;
  limit?: number;
}

/**
 * The record that a write applies to. `expect` is its precondition: the revision that the record must have, `null` if
 * the record must not exist, or undefined for no precondition.
 */
type WriteTarget = { collection: Collection<unknown>; id: string; expect?: string | null };

export type Write =
  | (WriteTarget & { op: 'put'; data: unknown })
  | (WriteTarget & { op: 'delete' })
  /** Changes nothing. It only adds its precondition to the commit. */
  | (WriteTarget & { op: 'check' });

export type CommitOptions = {
  /** A caller is waiting for this commit. A store may put it ahead of others. */
  urgent?: boolean;
  /**
   * A power failure may undo this commit, unless a durable one has followed it. A store may then skip the sync to disk.
   * The commit is still atomic, and outlasts a crash of the process.
   */
  skipsSync?: boolean;
};

/** Large byte strings, which never change once written. */
export interface Blobs {
  /** Resolves once the bytes are durable. A source that fails leaves nothing behind. */
  write(id: string, source: AsyncIterable<Uint8Array>): Promise<{ length: number }>;
  read(id: string): Promise<Readable | undefined>;
  delete(id: string): Promise<void>;
}

/** Short messages to the other servers on a store. They may be lost or merged, so they can only shorten a wait. */
export interface Signals {
  send(topic: string): void;
  /** Calls `listener` with each topic that another server sends, until the store is closed. */
  listen(listener: (topic: string) => void): void;
}

/** A record or blob in a snapshot. Read a blob's bytes before advancing the iterator. */
export type SnapshotItem =
  | { kind: 'record'; collection: string; id: string; data: unknown }
  | { kind: 'blob'; id: string; bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array> };

/**
 * The interface to the database, implemented for SQLite, PostgreSQL and MongoDB. Any method can throw `unavailable`,
 * for a full disk or an unreachable database.
 */
export interface Store {
  /** True when no other server can be running on this store. */
  readonly exclusive: boolean;
  readonly blobs: Blobs;
  /** Absent if the database cannot deliver them. */
  readonly signals?: Signals;
  /** Builds missing indexes and waits for them. Optional: a collection's first use starts this in the background. */
  prepare(collections: readonly Collection<unknown>[]): Promise<void>;
  get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined>;
  /** In the order of `ids`. */
  getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]>;
  /**
   * Like `getMany`, for one top-level member of each record, which must not be null. It bypasses any cache, so it suits
   * many records that are seldom read twice. Absent if it would be no quicker than `getMany`.
   */
  pluck?<T, K extends keyof T & string>(
    collection: Collection<T>,
    ids: readonly string[],
    member: K,
  ): Promise<(T[K] | undefined)[]>;
  query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]>;
  /**
   * Runs a query and passes the records to `use`. Until `use` ends, the same call on other servers skips those records
   * and gets the next ones. This only avoids conflicts: writes still need their preconditions. Absent if the database
   * cannot do it.
   */
  reserve?<T, R>(
    collection: Collection<T>,
    query: Omit<Query, 'skip'> & { limit: number },
    use: (records: Stored<T>[]) => Promise<R>,
  ): Promise<R>;
  count(collection: Collection<unknown>, filter: Filter): Promise<number>;
  /**
   * Applies the writes atomically and durably. If a precondition fails, it throws `conflict` and writes nothing. A
   * record may occur only once in `writes`. Resolves to the new revision, which all the records that were put share.
   */
  commit(writes: readonly Write[], options?: CommitOptions): Promise<string>;
  /** Every record and blob as they were at one moment, whatever is written meanwhile. */
  snapshot(): AsyncIterable<SnapshotItem>;
  /** Resolves when the store can be used. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
