import { escapeText } from '../query/text.ts';
import { sql, value } from '../sql/sql.ts';
import type { Write } from '../store.ts';
import { checkDistinct, conflictError, newRevision } from '../writes.ts';
import type { Catalog } from './catalog.ts';
import type { Database } from './database.ts';
import { keyOf } from './keys.ts';
import { recordLocks } from './locks.ts';
import { COMMIT_FUNCTION, STALE_LAYOUT } from './schema.ts';
import { cellsOf, type Table } from './table.ts';

const COMMIT_TIMEOUT_MS = 30_000;

/** The writes to one collection, as `COMMIT_FUNCTION` takes them. `at` is a write's position in the commit. */
type Batch = Pick<Table, 'collection' | 'relation' | 'version'> & {
  expected: { at: number; key: string; revision: string | null }[];
  rows: object[];
  deleted: string[];
};

/**
 * Implements `Store.commit` as a single statement, which locks, checks and writes. So it takes one round trip, and a
 * server that stalls or dies cannot be holding any record's lock.
 */
export async function commitWrites(database: Database, catalog: Catalog, writes: readonly Write[]): Promise<string> {
  checkDistinct(writes);
  const revision = newRevision();
  for (;;) {
    const batches = new Map<string, Batch>();
    const tables = new Map<string, Table>();
    const locked = { shared: [] as [Table, string][], exclusive: [] as [Table, string][] };
    for (const [at, write] of writes.entries()) {
      const table = tables.get(write.collection.name) ?? (await catalog.tableOf(write.collection));
      const { collection, relation, version } = table;
      const batch = batches.get(collection) ?? { collection, relation, version, expected: [], rows: [], deleted: [] };
      tables.set(collection, table);
      batches.set(collection, batch);
      const key = keyOf(write.id);
      locked[write.op === 'check' ? 'shared' : 'exclusive'].push([table, key]);
      if (write.expect !== undefined) batch.expected.push({ at, key, revision: write.expect });
      if (write.op === 'delete') batch.deleted.push(key);
      if (write.op !== 'put') continue;
      const json = JSON.stringify(write.data ?? null);
      batch.rows.push({ key, id: escapeText(write.id), revision, json, ...cellsOf(table.columns, JSON.parse(json)) });
    }
    const payload = value(JSON.stringify([...batches.values()]));
    const call = sql`${database.name(COMMIT_FUNCTION)}(${recordLocks(locked.shared)}, ${recordLocks(locked.exclusive)}, ${payload})`;
    const [result] = await database.run<{ unmet: number | null }>(sql`SELECT ${call} AS unmet`, COMMIT_TIMEOUT_MS);
    const { unmet } = result as { unmet: number | null };
    if (unmet === null) return revision;
    if (unmet !== STALE_LAYOUT) throw conflictError(writes[unmet] as Write);
    await catalog.refresh();
  }
}
