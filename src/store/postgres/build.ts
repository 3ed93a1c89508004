/** Adds indexes to a table that is in use, without stopping its reads or writes. */
import { difference, isEmpty, type Layout } from '../layout.ts';
import type { RecordRow } from '../sql/record-row.ts';
import { sql, value } from '../sql/sql.ts';
import type { Database } from './database.ts';
import { LOCKS, lockSpace, recordLocks } from './locks.ts';
import { LOCK_FUNCTION } from './schema.ts';
import { cellsOf, columnsOf, Table } from './table.ts';

const HEARTBEAT_MS = 3000;
/** While `ALTER TABLE` waits for a long reader such as an export, all else waits behind it. So it gives up soon. */
const ALTER_TIMEOUT_MS = 100;
const BACKFILL_ROWS = 100;

/** Runs `work` unless another server is building. A server that stalls loses the lock after a few missed heartbeats. */
export async function withBuildLock(database: Database, work: () => Promise<void>): Promise<void> {
  const session = await database.begin('READ COMMITTED', 5 * HEARTBEAT_MS);
  const heartbeat = setInterval(() => session.script('SELECT').catch(() => {}), HEARTBEAT_MS).unref();
  try {
    const attempt = `SELECT WHERE pg_try_advisory_xact_lock(${lockSpace(database)}, ${LOCKS.build})`;
    if ((await session.script(attempt)).length > 0) await work();
  } finally {
    clearInterval(heartbeat);
    await session.rollBack();
  }
}

/**
 * Adds the empty columns of a wider layout, which every later commit has to fill. It changes nothing if the table's
 * locks are not free in time.
 */
export async function addColumns(database: Database, table: Table, written: Layout): Promise<void> {
  const { collection: name, version, ready } = table;
  const wider = new Table(database, { name, version, written, ready });
  await database.script(
    'SET TRANSACTION ISOLATION LEVEL READ COMMITTED',
    `SET LOCAL lock_timeout = ${ALTER_TIMEOUT_MS}`,
    sql`SELECT set_config('dragoman.layout', ${value(JSON.stringify(written))}, true)`,
    `DO $$ BEGIN
      PERFORM pg_advisory_xact_lock(${lockSpace(database)}, ${LOCKS.layout});
      UPDATE ${database.name('collections')} SET version = version + 1, written = current_setting('dragoman.layout')::json
        WHERE name = '${name}' AND version = ${version};
      ${wider
        .addColumnsSql()
        .map((statement) => `${statement};`)
        .join('')}
    EXCEPTION WHEN lock_not_available THEN NULL;
    END $$`,
  );
}

/** Backfills and indexes what is written but not ready, and marks it ready. After a crash it can simply run again. */
export async function buildIndexes(database: Database, table: Table): Promise<void> {
  const pending = difference(table.written, table.ready);
  if (isEmpty(pending)) return;
  await backfill(database, table);
  for (const { name, definition } of table.indexesOf(pending)) {
    const [index] = await database.run<{ isValid: boolean }>(
      sql`SELECT indisvalid AS "isValid" FROM pg_index WHERE indexrelid = to_regclass(${value(database.name(name))})`,
    );
    if (index?.isValid) continue;
    // An interrupted build leaves an invalid index behind.
    if (index) await database.run(sql`DROP INDEX CONCURRENTLY ${database.name(name)}`, 0);
    await database.run(sql`CREATE INDEX CONCURRENTLY "${name}" ON ${table.name} ${definition}`, 0);
  }
  // Statistics of an empty table would mislead the planner until the next ones.
  if ((await database.run(sql`SELECT FROM ${table.name} LIMIT 1`)).length > 0)
    await database.run(sql`ANALYZE ${table.name}`, 0);
  await database.run(sql`UPDATE ${database.name('collections')} SET ready = written
    WHERE name = ${value(table.collection)} AND version = ${value(table.version)}`);
}

/** Fills the new columns. A row whose revision has changed meanwhile is left alone: its writer has filled them. */
async function backfill(database: Database, table: Table): Promise<void> {
  const filled = columnsOf(table.ready).map(({ name }) => name);
  const columns = table.columns.filter(({ name }) => !filled.includes(name));
  const assignments = columns.map(({ name }) => `"${name}" = cells."${name}"`).join(', ');
  for (let after = columns.length > 0 ? '' : undefined; after !== undefined; ) {
    const rows: (RecordRow & { key: string })[] = await database.run(
      sql`SELECT key, revision, json FROM ${table.name} WHERE key > ${value(after)} ORDER BY key LIMIT ${String(BACKFILL_ROWS)}`,
    );
    after = rows[BACKFILL_ROWS - 1]?.key;
    const changes = rows.flatMap(({ key, revision, json }) => {
      const cells = cellsOf(columns, JSON.parse(json));
      return Object.values(cells).some((cell) => cell !== null) ? [{ key, revision, ...cells }] : [];
    });
    if (changes.length === 0) continue;
    const locks = recordLocks(changes.map(({ key }) => [table, key]));
    await database.run(sql`UPDATE ${table.name} AS stored SET ${assignments}
      FROM jsonb_populate_recordset(NULL::${table.name}, ${value(JSON.stringify(changes))}) AS cells
      WHERE stored.key BETWEEN ${value(rows[0]?.key ?? '')} AND ${value(rows.at(-1)?.key ?? '')}
        AND stored.key = cells.key AND stored.revision = cells.revision
        AND (SELECT ${database.name(LOCK_FUNCTION)}('{}', ${locks}))`);
  }
}
