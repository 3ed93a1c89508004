/** Advisory locks, all held until the end of a transaction. Unlike row locks, they also cover absent records. */
import { idOf } from '../../base/ids.ts';
import { type Sql, value } from '../sql/sql.ts';
import type { Database } from './database.ts';
import type { Table } from './table.ts';

/** The numbers of the locks that are not for records. Those of records start at 0. */
export const LOCKS = { layout: -1, build: -2, blobs: -3, create: -4 };

/**
 * Records share this many locks, so that no commit can fill the server's lock table. Two commits that happen to share a
 * lock wait for each other, and do not conflict.
 */
const RECORD_LOCKS = 1024;

/** The locks of records, each given by its table and key, as an `int[]`. */
export function recordLocks(records: [Table, string][]): Sql {
  const numbers = records.map(([{ collection }, key]) => numberOf(collection, key) % RECORD_LOCKS);
  return value(`{${[...new Set(numbers)]}}`);
}

/** The first half of a lock's key. It keeps apart the schemas of one database, and each `purpose` within a schema. */
export function lockSpace({ settings }: Database, purpose = ''): number {
  return numberOf('dragoman', settings.schema, purpose);
}

/**
 * The statements that begin a script by waiting for a lock, so that the rest sees all that its last holder wrote.
 * A connection caches which schemas and tables are absent, and an advisory lock does not refresh that cache. Reading any
 * table does; without it, `IF NOT EXISTS` can fail on what the last holder has just created.
 */
export function lockSql(database: Database, lock: keyof typeof LOCKS): string {
  return `SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SELECT pg_advisory_xact_lock(${lockSpace(database)}, ${LOCKS[lock]});
    SELECT FROM pg_catalog.pg_namespace LIMIT 0`;
}

function numberOf(...parts: string[]): number {
  return Number.parseInt(idOf(...parts).slice(0, 7), 16);
}
