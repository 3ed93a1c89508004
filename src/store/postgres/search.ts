import type { LimitFunction } from 'p-limit';
import { type Condition, conjunctsOf } from '../query/condition.ts';
import type { ParsedQuery } from '../query/parse-query.ts';
import { countMatches, pageOfSorted, pageOfUnsorted } from '../query/scan.ts';
import { orderKeysAt } from '../query/values.ts';
import { type RecordRow, storedOf } from '../sql/record-row.ts';
import { type Sql, sql, value } from '../sql/sql.ts';
import { type Where, whereOf } from '../sql/where.ts';
import type { Stored } from '../store.ts';
import { type Database, QUERY_SETTINGS } from './database.ts';
import { encodeKey, keyOf, MAX_KEY_LENGTH, startOfLongKey } from './keys.ts';
import { lockSpace } from './locks.ts';
import { QUERY_TIMEOUT_MS } from './session.ts';
import type { Table } from './table.ts';
import { fieldTests, sortTerm, textArray, wordSearches } from './where.ts';

/** Up to this many candidates are read with one statement, which saves opening a cursor. */
const MAX_DIRECT_READS = 50;
/** A reservation ends after this long, even if its holder has stalled. */
const RESERVATION_MS = 2000;
/** How many pages that other servers have reserved can be skipped. */
const RESERVABLE_PAGES = 16;

type ReadRecords<T> = (ids: string[]) => Promise<Stored<T>[]>;
type Candidates<T> = Iterable<Stored<T>> | AsyncIterable<Stored<T>>;

/** Runs one filter on one table: in SQL alone where the columns suffice, otherwise by testing candidates in memory. */
export class QueryRunner<T> {
  readonly #database: Database;
  readonly #table: Table;
  readonly #condition: Condition;
  readonly #where: Where;
  readonly #limitScans: LimitFunction;

  constructor(database: Database, table: Table, condition: Condition, limitScans: LimitFunction) {
    this.#database = database;
    this.#table = table;
    this.#condition = condition;
    this.#where = whereOf(condition, fieldTests(table));
    this.#limitScans = limitScans;
  }

  async count(): Promise<number> {
    if (!this.#where.exact) return this.#scan(this.#select(), (records) => countMatches(records, this.#condition));
    const [row] = await this.#rows<{ count: string }>(
      sql`SELECT count(*) FROM ${this.#table.name} WHERE ${this.#where.test}`,
    );
    return Number(row?.count);
  }

  async page(request: ParsedQuery): Promise<Stored<T>[]> {
    if (request.limit === 0) return [];
    const order = this.#orderOf(request);
    const page = order ? await this.#sortedPage(this.#select(order), request) : undefined;
    if (page && (await this.#isInTrueOrder(page, request))) return page;
    return this.#scan(this.#select(), async (records, read) => read(await pageOfUnsorted(records, request)));
  }

  /** Implements `Store.reserve` with advisory locks. Row locks would block the holder's own commits. */
  async reserve<R>(request: ParsedQuery, use: (records: Stored<T>[]) => Promise<R>): Promise<R> {
    const order = this.#orderOf(request);
    if (!order || !this.#where.exact) return use(await this.page(request));
    const { name, collection } = this.#table;
    const { test } = this.#where;
    const due = (limit: number): Sql => sql`SELECT key FROM ${name} WHERE ${test} ${order} LIMIT ${value(limit)}`;
    // Most polls find nothing, and need no transaction.
    if ((await this.#rows(due(1))).length === 0) return use([]);
    const session = await this.#database.begin('READ COMMITTED', RESERVATION_MS);
    try {
      const lock = `pg_try_advisory_xact_lock(${lockSpace(this.#database, collection)}, hashtext(key))`;
      const locked = await session.script<{ key: string }>(
        sql`SELECT key FROM (${due(request.limit * RESERVABLE_PAGES)}) due WHERE ${lock} LIMIT ${value(request.limit)}`,
      );
      // Read again, since a record's last holder may have changed it just before letting go.
      const rows = await session.script<RecordRow>(
        sql`${this.#selectKeys(locked.map(({ key }) => key))} AND ${test} ${order}`,
      );
      return await use(rows.map(storedOf<T>));
    } finally {
      await session.rollBack();
    }
  }

  #orderOf({ sort }: ParsedQuery): string | undefined {
    const terms = sort.map((field) => sortTerm(field, this.#table)?.order);
    return terms.includes(undefined) ? undefined : `ORDER BY ${terms.join(', ')}`;
  }

  #select(order = ''): Sql {
    const matches = sql`FROM ${this.#table.name} WHERE ${this.#where.test}`;
    // The planner takes a rare word for a fairly common one, and would look for it by reading the whole table in the
    // wanted order. `OFFSET 0` makes it find the matches first.
    const hasWords = requiresWords(this.#condition, this.#table);
    return sql`SELECT id, revision, json ${hasWords ? sql`FROM (SELECT * ${matches} OFFSET 0) matches` : matches} ${order}`;
  }

  #selectKeys(keys: string[]): Sql {
    return sql`SELECT id, revision, json FROM ${this.#table.name} WHERE key = ANY (${textArray(keys)})`;
  }

  async #sortedPage(select: Sql, request: ParsedQuery): Promise<Stored<T>[]> {
    if (!this.#where.exact) return this.#scan(select, (records) => pageOfSorted(records, request));
    const limit = value(Number.isFinite(request.limit) ? request.limit : null);
    return (await this.#rows<RecordRow>(sql`${select} LIMIT ${limit} OFFSET ${value(request.skip)}`)).map(storedOf<T>);
  }

  /** False if the page has a sort key that was cut (see `MAX_KEY_LENGTH`), and another candidate's starts the same. */
  async #isInTrueOrder(page: Stored<T>[], { sort }: ParsedQuery): Promise<boolean> {
    for (const field of sort) {
      const starts = page
        .flatMap(({ id, data }) => (field.path === '_id' ? keyOf(id) : orderKeysAt(data, field.path).map(encodeKey)))
        .flatMap((key) => startOfLongKey(key) ?? []);
      if (starts.length === 0) continue;
      const key = sortTerm(field, this.#table)?.key ?? '';
      const start = `left(${key}, ${MAX_KEY_LENGTH})`;
      const clashes = await this.#rows(sql`SELECT FROM ${this.#table.name}
        WHERE ${this.#where.test} AND ${start} = ANY (${textArray(starts)})
        GROUP BY ${start} HAVING min(${key}) <> max(${key}) LIMIT 1`);
      if (clashes.length > 0) return false;
    }
    return true;
  }

  /** Passes the records that `select` finds to `decide`. Many are read through a cursor, on one snapshot. */
  async #scan<R>(select: Sql, decide: (records: Candidates<T>, read: ReadRecords<T>) => Promise<R>): Promise<R> {
    const first = await this.#rows<RecordRow>(sql`${select} LIMIT ${value(MAX_DIRECT_READS + 1)}`);
    if (first.length <= MAX_DIRECT_READS) {
      const records = first.map(storedOf<T>);
      return decide(records, async (ids) => inOrderOf(ids, records));
    }
    return this.#limitScans(async () => {
      const session = await this.#database.begin('REPEATABLE READ', QUERY_TIMEOUT_MS);
      async function* records(): AsyncGenerator<Stored<T>> {
        for await (const row of session.cursor<RecordRow>(select)) yield storedOf(row);
      }
      const read: ReadRecords<T> = async (ids) =>
        inOrderOf(ids, (await session.script<RecordRow>(this.#selectKeys(ids.map(keyOf)))).map(storedOf<T>));
      return decide(records(), read).finally(() => session.rollBack());
    });
  }

  #rows<Row>(select: Sql): Promise<Row[]> {
    return this.#database.script<Row>(QUERY_SETTINGS, select);
  }
}

/** Whether a word index can find all the matches of a condition. */
function requiresWords(condition: Condition, table: Table): boolean {
  const conditions = conjunctsOf(condition);
  return (
    wordSearches(conditions, table).length > 0 ||
    conditions.some((it) => it.op === '$or' && it.parts.every((part) => requiresWords(part, table)))
  );
}

function inOrderOf<T>(ids: string[], records: Stored<T>[]): Stored<T>[] {
  const byId = new Map(records.map((record) => [record.id, record]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}
