import { setImmediate as nextTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { sql, value } from '../sql/sql.ts';
import type { Stored } from '../store.ts';
import type { Database } from './database.ts';
import { keyOf } from './keys.ts';
import type { Table } from './table.ts';

const MAX_CACHED_CHARACTERS = 16_000_000;
/** The memory that a cache entry takes besides its JSON, counted in characters. */
const ENTRY_CHARACTERS = 200;

type Records = Map<string, Stored<unknown>>;
type Batch = { ids: Set<string>; records: Promise<Records> };

/**
 * Reads records by id. The reads of one table in one turn of the event loop share a statement. Every read asks the
 * database, so none is stale, but a record is sent and parsed only if its revision is not the cached one.
 */
export class BatchReader {
  readonly #database: Database;
  readonly #batches = new Map<string, Batch>();
  readonly #cache = new LRUCache<string, Stored<unknown>>({ maxSize: MAX_CACHED_CHARACTERS });

  constructor(database: Database) {
    this.#database = database;
  }

  async read<T>(table: Table, ids: readonly string[]): Promise<(Stored<T> | undefined)[]> {
    if (ids.length === 0) return [];
    const batch = this.#batches.get(table.name) ?? this.#openBatch(table);
    for (const id of ids) batch.ids.add(id);
    const records = await batch.records;
    return ids.map((id) => records.get(id) as Stored<T> | undefined);
  }

  #openBatch(table: Table): Batch {
    const ids = new Set<string>();
    const records = nextTurn().then(() => {
      this.#batches.delete(table.name);
      return this.#select(table, [...ids]);
    });
    this.#batches.set(table.name, { ids, records });
    return { ids, records };
  }

  async #select({ name, collection }: Table, ids: string[]): Promise<Records> {
    const cached = ids.map((id) => this.#cache.get(`${collection}/${id}`));
    const wanted = ids.map((id, at) => ({ at, key: keyOf(id), known: cached[at]?.revision }));
    // `LIMIT 1` keeps the planner from a join that reads the whole table.
    const rows = await this.#database.run<{ at: number; revision: string; json: string | null }>(sql`
      SELECT at, revision, CASE WHEN revision IS DISTINCT FROM known THEN json END AS json
      FROM json_to_recordset(${value(JSON.stringify(wanted))}) AS wanted (at int, key text, known text),
      LATERAL (SELECT revision, json FROM ${name} WHERE key = wanted.key LIMIT 1) AS stored`);
    return new Map(
      rows.map(({ at, revision, json }) => {
        const id = ids[at] as string;
        if (json === null) return [id, cached[at] as Stored<unknown>];
        const record = { id, revision, data: JSON.parse(json) };
        this.#cache.set(`${collection}/${id}`, record, { size: json.length + ENTRY_CHARACTERS });
        return [id, record];
      }),
    );
  }
}
