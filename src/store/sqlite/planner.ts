import { requiredPaths } from '../layout.ts';
import { type Condition, conjunctsOf, type Leaf } from '../query/condition.ts';
import type { Connection } from './connection.ts';
import { join, type Sql, sql } from './sql.ts';
import type { Tables } from './tables.ts';
import { columnTest, lookupKeys } from './where.ts';
import { wordSearches } from './words.ts';

/** A way to reach all records that may match. */
type Route = {
  /** Selects their keys. */
  keys: Sql;
  /** The conditions that it narrows by. */
  uses: Condition[];
  /** The index of the keys table that it walks, if any, and whether that gives the records in order of id. */
  index?: { name: string; inIdOrder: boolean };
};

/** Routes are counted up to each of these in turn, so choosing costs about as much as the best of them does. */
const PROBE_SIZES = [32, 256, 2048];
const MAX_ALTERNATIVES = 32;
/** Each alternative repeats the conditions around it, and SQLite limits the values of a statement. */
const MAX_UNION_VALUES = 1000;

/**
 * Chooses where a query starts. SQLite cannot tell a rare word or value from a common one, and its statistics go stale,
 * so the routes are measured on the data itself.
 */
export class Planner {
  readonly #connection: Connection;
  readonly #tables: Tables;

  constructor(connection: Connection, tables: Tables) {
    this.#connection = connection;
    this.#tables = tables;
  }

  /** The `FROM` clause for a row `k` of the keys table, up to where the query's own test follows. */
  sourceOf(condition: Condition, wantsIdOrder: boolean): Sql {
    const { keys, idIndex } = this.#tables;
    const routes = this.#routesOf(conjunctsOf(condition));
    const suits = ({ index }: Route): boolean => !wantsIdOrder || index?.inIdOrder === true;
    const route =
      (routes.length === 1 ? routes.find(suits) : undefined) ??
      this.#shortest(routes) ??
      routes.filter(suits).sort((a, b) => b.uses.length - a.uses.length)[0];
    // When every route is long, walking the ids fills a page sooner than sorting them all.
    if (!route) return sql`${keys} k ${wantsIdOrder ? `INDEXED BY ${idIndex}` : ''} WHERE`;
    if (route.index) return sql`${keys} k INDEXED BY ${route.index.name} WHERE`;
    return sql`${keys} k NOT INDEXED WHERE k.key IN (${route.keys}) AND`;
  }

  #routesOf(conditions: Condition[]): Route[] {
    const leaves = conditions.filter((condition) => 'path' in condition);
    const routes: Route[] = [
      ...[['_id'], ...this.#tables.ready.indexes].map((index) => this.#indexRoute(index, leaves)),
      ...conditions.map((it) => ('path' in it ? this.#lookupRoute(it) : this.#unionRoute(it, leaves))),
      ...wordSearches(conditions, this.#tables),
    ].filter((route) => route !== undefined);
    const isOutdone = ({ uses }: Route): boolean =>
      routes.some((other) => other.uses.length > uses.length && uses.every((it) => other.uses.includes(it)));
    return routes.filter((route) => !isOutdone(route));
  }

  #indexRoute(paths: readonly string[], leaves: Leaf[]): Route | undefined {
    const tables = this.#tables;
    const usable = leaves.filter((leaf) => columnTest(leaf, tables));
    const on = (path: string): Leaf[] => usable.filter((leaf) => leaf.path === path);
    const uses: Leaf[] = [];
    for (const path of paths) {
      uses.push(...on(path));
      if (!on(path).some(({ op }) => op === '$in')) break;
    }
    const isById = paths.length === 1 && paths[0] === '_id';
    const required = isById ? paths : requiredPaths(paths, tables.written);
    if (!uses.some(({ path }) => required.includes(path))) return undefined;
    const name = isById ? tables.idIndex : tables.index(paths);
    const isFixed = (path: string): boolean => on(path).some((it) => it.op === '$in' && it.operand.length === 1);
    const test = join(
      uses.flatMap((leaf) => columnTest(leaf, tables) ?? []),
      ' AND ',
    );
    return {
      keys: sql`SELECT key FROM ${tables.keys} k INDEXED BY ${name} WHERE ${test}`,
      uses,
      index: { name, inIdOrder: paths.every((path) => path === '_id' || isFixed(path)) },
    };
  }

  #lookupRoute(leaf: Leaf): Route | undefined {
    const keys = lookupKeys(leaf, this.#tables);
    return keys && { keys, uses: [leaf] };
  }

  /** An `$or` narrows when each of its alternatives does, helped by the conditions around it. */
  #unionRoute(condition: Condition, around: Leaf[]): Route | undefined {
    if (condition.op !== '$or' || condition.parts.length > MAX_ALTERNATIVES) return undefined;
    const selects: Sql[] = [];
    for (const part of condition.parts) {
      const own = conjunctsOf(part);
      const routes = this.#routesOf([...around, ...own]).filter(({ uses }) => uses.some((it) => own.includes(it)));
      const route = (routes.length > 1 && this.#shortest(routes)) || routes[0];
      if (!route) return undefined;
      selects.push(route.keys);
    }
    const keys = sql`SELECT * FROM (${join(selects, ' UNION ALL ')})`;
    return keys.values.length <= MAX_UNION_VALUES ? { keys, uses: [condition] } : undefined;
  }

  /** Nothing when all are long. */
  #shortest(routes: Route[]): Route | undefined {
    for (const size of PROBE_SIZES) {
      const lengths = routes.map(({ keys }) => {
        const probe = `SELECT count(*) AS length FROM (${keys.text} LIMIT ${size})`;
        return this.#connection.get<{ length: number }>(probe, ...keys.values)?.length ?? 0;
      });
      const least = Math.min(...lengths);
      if (least < size) return routes[lengths.indexOf(least)];
    }
    return undefined;
  }
}
