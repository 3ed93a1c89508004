import { idOf } from '../../base/ids.ts';
import type { Condition } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { countMatches, pageOfSorted, pageOfUnsorted } from '../query/scan.ts';
import { escapeText } from '../query/text.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import { type Sql, sql, value } from '../sql/sql.ts';
import { whereOf } from '../sql/where.ts';
import type { Stored } from '../store.ts';
import type { RecordCache } from './cache.ts';
import type { Connection } from './connection.ts';
import { Planner } from './planner.ts';
import { selectRows } from './rows.ts';
import type { Tables } from './tables.ts';
import { fieldTests, orderOf } from './where.ts';

/** Up to this many candidates are read synchronously through the cache, which saves opening a snapshot. */
const MAX_DIRECT_READS = 16;

/** Reads a record by its escaped id (see `escapeText`). */
type ReadRecord<T> = (id: string) => Stored<T> | undefined;

/** Runs queries on one collection: in SQL alone where indexes suffice, otherwise by testing candidates in memory. */
export class QueryRunner<T> {
  readonly #connection: Connection;
  readonly #tables: Tables;
  readonly #cache: RecordCache;

  constructor(connection: Connection, tables: Tables, cache: RecordCache) {
    this.#connection = connection;
    this.#tables = tables;
    this.#cache = cache;
  }

  async count(condition: Condition): Promise<number> {
    const { test, exact } = whereOf(condition, fieldTests(this.#tables));
    const from = (): Sql => this.#from(condition, test, false);
    if (!exact) return this.#scan(sql`SELECT k.id FROM ${from()}`, (records) => countMatches(records, condition));
    return this.#cache.countsOf(this.#tables).count(idOf(JSON.stringify(condition)), (among) => {
      const listed = sql`k.key IN (SELECT atom FROM json_each(${value(JSON.stringify(among ?? []))}))`;
      const source = among ? sql`${this.#tables.keys} k NOT INDEXED WHERE ${listed} AND ${test}` : from();
      const { text, values } = sql`SELECT json_group_array(k.key) AS keys FROM ${source}`;
      return JSON.parse(this.#connection.get<{ keys: string }>(text, ...values)?.keys ?? '[]');
    });
  }

  async page(request: ParsedQuery): Promise<Stored<T>[]> {
    const { condition, sort, skip, limit } = request;
    if (limit === 0) return [];
    const order = orderOf(sort, this.#tables);
    const { test, exact } = whereOf(condition, fieldTests(this.#tables));
    const from = this.#from(condition, test, sort.length === 1);
    if (!order) {
      return this.#scan(sql`SELECT k.id FROM ${from}`, async (records, read) =>
        (await pageOfUnsorted(records, request)).flatMap((id) => read(escapeText(id)) ?? []),
      );
    }
    const select = sql`SELECT k.id FROM ${from} ORDER BY ${order}`;
    if (!exact) return this.#scan(select, (records) => pageOfSorted(records, request));
    // A bare placeholder as the limit would make SQLite compile the statement again at each run.
    const page = sql`${select} LIMIT ${value(Number.isFinite(limit) ? limit : -1)} + 0 OFFSET ${value(skip)} + 0`;
    return this.#readAll(this.#idsOf(page));
  }

  #from(condition: Condition, test: Sql, wantsIdOrder: boolean): Sql {
    return sql`${new Planner(this.#connection, this.#tables).sourceOf(condition, wantsIdOrder)} ${test}`;
  }

  /**
   * Passes the records that `select` finds to `decide`. A long scan pauses for other work, so it reads from a snapshot
   * to stay consistent, and bypasses the cache.
   */
  async #scan<R>(select: Sql, decide: (records: Iterable<Stored<T>>, read: ReadRecord<T>) => Promise<R>): Promise<R> {
    const first = this.#idsOf(sql`${select} LIMIT ${String(MAX_DIRECT_READS + 1)}`);
    if (first.length <= MAX_DIRECT_READS) {
      const records = this.#readAll(first);
      return decide(records, (id) => records.find((record) => escapeText(record.id) === id));
    }
    const snapshot = this.#connection.openSnapshot();
    const byId = `${selectRows(this.#tables)} WHERE id = ?`;
    const read: ReadRecord<T> = (id) => snapshot.all<RecordRow>(byId, id).map(storedOf<T>)[0];
    function* records(): Generator<Stored<T>> {
      for (const { id } of snapshot.iterate<{ id: string }>(select.text, ...select.values)) yield read(id) as Stored<T>;
    }
    try {
      return await decide(records(), read);
    } finally {
      this.#connection.closeSnapshot(snapshot);
    }
  }

  #idsOf({ text, values }: Sql): string[] {
    return this.#connection.all<{ id: string }>(text, ...values).map(({ id }) => id);
  }

  #readAll(ids: string[]): Stored<T>[] {
    return ids.flatMap((id) => this.#cache.read<T>(this.#tables, id) ?? []);
  }
}
