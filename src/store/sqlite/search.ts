import { setImmediate as nextTurn } from 'node:timers/promises';
import { idOf } from '../../base/ids.ts';
import type { Condition } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { countMatches, pageOfSorted, pageOfUnsorted } from '../query/scan.ts';
import { escapeText } from '../query/text.ts';
import { NULL_KEY } from '../query/values.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import { type Sql, sql, value } from '../sql/sql.ts';
import { whereOf } from '../sql/where.ts';
import type { Stored } from '../store.ts';
import type { RecordCache } from './cache.ts';
import type { Connection } from './connection.ts';
import { Planner } from './planner.ts';
import type { Tables } from './tables.ts';
import { fieldTests, orderOf } from './where.ts';

/** Up to this many candidates are read synchronously through the cache, which saves opening a snapshot. */
const MAX_DIRECT_READS = 16;

/** A first count pauses for other work after this many matches. */
const KEYS_PER_SLICE = 500;

/** A lookup also has the values of records that do not match, so the first window is this many times the page's end. */
const WINDOW_GROWTH = 6;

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
    if (exact) {
      await this.#primeCount(condition, test);
      return this.#countExact(condition, test);
    }
    const select = sql`SELECT k.id FROM ${this.#from(condition, test, false)}`;
    return this.#scan(select, (records) => countMatches(records, condition));
  }

  /** Makes `#countExact` quick. Many matches are listed from a snapshot, with pauses for other work. */
  #primeCount(condition: Condition, test: Sql): Promise<void> {
    return this.#cache.countsOf(this.#tables).prime(idOf(JSON.stringify(condition)), async () => {
      const { text, values } = sql`SELECT k.key FROM ${this.#from(condition, test, false)}`;
      const first = this.#connection.all<{ key: number }>(`${text} LIMIT ${KEYS_PER_SLICE}`, ...values);
      if (first.length < KEYS_PER_SLICE) return first.map(({ key }) => key);
      const snapshot = this.#connection.openSnapshot();
      try {
        const keys: number[] = [];
        for (const { key } of snapshot.iterate<{ key: number }>(text, ...values))
          if (keys.push(key) % KEYS_PER_SLICE === 0) await nextTurn();
        return keys;
      } finally {
        this.#connection.closeSnapshot(snapshot);
      }
    });
  }

  /** `test` must decide the whole condition. */
  #countExact(condition: Condition, test: Sql): number {
    const from = (): Sql => this.#from(condition, test, false);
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
    const leading = order && exact && (await this.#leadingPage(request, test, order));
    if (leading) return leading;
    const from = this.#from(condition, test, sort.length === 1);
    if (!order) {
      return this.#scan(sql`SELECT k.id FROM ${from}`, async (records, read) =>
        (await pageOfUnsorted(records, request)).flatMap((id) => read(escapeText(id)) ?? []),
      );
    }
    const select = sql`SELECT k.id FROM ${from} ORDER BY ${order}`;
    if (!exact) return this.#scan(select, (records) => pageOfSorted(records, request));
    return this.#readAll(this.#idsOf(paged(select, skip, limit)));
  }

  /**
   * An early page of many matches that are sorted by a lookup, without sorting them all. It sorts only the
   * matches among the lookup's first values, and takes more values while those do not fill the page. Undefined when
   * that would be no quicker, or when a match with no value would have to come first.
   */
  async #leadingPage(request: ParsedQuery, test: Sql, order: Sql): Promise<Stored<T>[] | undefined> {
    const {
      condition,
      sort: [first],
      skip,
      limit,
    } = request;
    const tables = this.#tables;
    if (!first || !Number.isFinite(limit) || !tables.ready.lookups.includes(first.path)) return undefined;
    const { path, direction } = first;
    const withValue: Condition = { op: '$and', parts: [condition, { path, op: '$exists', operand: true }] };
    const withValueTest = whereOf(withValue, fieldTests(tables)).test;
    await this.#primeCount(condition, test);
    if (direction === 1) await this.#primeCount(withValue, withValueTest);
    // There is no pause from here on, so the counts and the page are of one moment.
    const total = this.#countExact(condition, test);
    if (WINDOW_GROWTH * (skip + limit) > total) return undefined;
    if (direction === 1 && this.#countExact(withValue, withValueTest) < total) return undefined;
    const [way, sign] = direction === 1 ? ['ASC', '<='] : ['DESC', '>='];
    // In descending order a null ties with the records that have no value, which are in no window.
    const usable = direction === 1 ? sql`1` : sql`value > ${value(NULL_KEY)}`;
    const values = sql`SELECT value FROM ${tables.lookup(path)} WHERE ${usable} ORDER BY value ${way}`;
    for (let window = WINDOW_GROWTH * (skip + limit); window <= total; window *= WINDOW_GROWTH) {
      const keys = sql`SELECT key FROM ${tables.lookup(path)} WHERE value ${sign} (${paged(values, window, 1)})`;
      const select = sql`SELECT k.id FROM ${tables.keys} k NOT INDEXED WHERE k.key IN (${keys}) AND ${test} ORDER BY ${order}`;
      const ids = this.#idsOf(paged(select, skip, limit));
      if (ids.length === limit) return this.#readAll(ids);
    }
    return undefined;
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
    const byId = this.#tables.statements.readRecord;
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
    return this.#cache.readMany<T>(this.#tables, ids).filter((record) => record !== undefined);
  }
}

/** A bare placeholder as the limit would make SQLite compile the statement again at each run. */
function paged(select: Sql, skip: number, limit: number): Sql {
  return sql`${select} LIMIT ${value(Number.isFinite(limit) ? limit : -1)} + 0 OFFSET ${value(skip)} + 0`;
}
