import type { Readable } from 'node:stream';
import type { JsonObject } from '../base/json.ts';

/** Names a set of JSON records of type `T` and says how they are looked up. Paths are dotted, as in a filter. */
export interface Collection<T> {
  /** Lower-case letters, digits and dashes. */
  readonly name: string;
  /** Compound indexes. The owner promises that each path holds a string, a number, a boolean or nothing. */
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

/** The revision that a record must have; `null` when it must not exist, and left out when it does not matter. */
type Target = { collection: Collection<unknown>; id: string; expect?: string | null };

export type Write =
  | (Target & { op: 'put'; data: unknown })
  | (Target & { op: 'delete' })
  /** Changes nothing, but fails the commit like any other write whose expectation is not met. */
  | (Target & { op: 'check' });

/** An urgent commit is one that a caller is waiting for. A store may put it ahead of others. */
export type CommitOptions = { urgent?: boolean };

/** Large byte strings, which never change once written. */
export interface Blobs {
  /** Resolves once the bytes are durable. A source that fails leaves nothing behind. */
  write(id: string, source: AsyncIterable<Uint8Array>): Promise<{ length: number }>;
  read(id: string): Promise<Readable | undefined>;
  delete(id: string): Promise<void>;
}

/** One thing that a store holds. A blob's bytes can be read only until the next item is asked for. */
export type Item =
  | { kind: 'record'; collection: string; id: string; data: unknown }
  | { kind: 'blob'; id: string; bytes: AsyncIterable<Uint8Array> | Iterable<Uint8Array> };

/** Where all data lives. A full disk or an absent database is an `unavailable` error from any method. */
export interface Store {
  /** True when no other server can be running on this store. */
  readonly exclusive: boolean;
  readonly blobs: Blobs;
  /** Makes missing indexes, over existing records too. A collection is otherwise prepared at its first use. */
  prepare(collections: readonly Collection<unknown>[]): Promise<void>;
  get<T>(collection: Collection<T>, id: string): Promise<Stored<T> | undefined>;
  /** In the order of `ids`. */
  getMany<T>(collection: Collection<T>, ids: readonly string[]): Promise<(Stored<T> | undefined)[]>;
  query<T>(collection: Collection<T>, query: Query): Promise<Stored<T>[]>;
  count(collection: Collection<unknown>, filter: Filter): Promise<number>;
  /**
   * Applies all writes durably, or none: an unmet expectation is a `conflict` error. A commit names a record at most
   * once. Resolves to the revision that its puts now have.
   */
  commit(writes: readonly Write[], options?: CommitOptions): Promise<string>;
  /** Every record and blob as they were at one moment, whatever is written meanwhile. */
  snapshot(): AsyncIterable<Item>;
  /** Resolves when the store can be used. */
  ping(): Promise<void>;
  close(): Promise<void>;
}
