import { requiredPaths } from '../layout.ts';
import { type Condition, conjunctsOf, type FieldCondition } from '../query/condition.ts';
import { join, type Sql, sql } from '../sql/sql.ts';
import type { Connection } from './connection.ts';
import type { Tables } from './tables.ts';
import { columnTest, lookupKeys } from './where.ts';
import { wordSearches } from './words.ts';

/** An access path: one way to find a superset of the matching records through an index. */
type AccessPath = {
  /** Selects the keys of those records. */
  keys: Sql;
  /** The conditions that it narrows by. */
  uses: Condition[];
  /** The index of the keys table that it scans, if any, and whether that scan is in order of id. */
  index?: { name: string; inIdOrder: boolean };
};

/** Access paths are counted up to each of these limits in turn, so planning costs about as much as the best path. */
const PROBE_SIZES = [32, 256, 2048];
const MAX_ALTERNATIVES = 32;
/**
 * The most bound values in the union for an `$or`. Each branch repeats the outer conditions, and SQLite has a limit.
 */
const MAX_UNION_VALUES = 1000;

/**
 * Chooses the index that drives a query. SQLite cannot tell a rare word or value from a common one, and its statistics
 * go stale, so the planner counts the rows of each candidate on the data itself.
 */
export class Planner {
  readonly #connection: Connection;
  readonly #tables: Tables;

  constructor(connection: Connection, tables: Tables) {
    this.#connection = connection;
    this.#tables = tables;
  }

  /**
   * The SQL after `FROM`, with the keys table as `k`. It ends in `WHERE` or `AND`, for the caller to append its test.
   */
  sourceOf(condition: Condition, wantsIdOrder: boolean): Sql {
    const { keys, idIndex } = this.#tables;
    const candidates = this.#accessPathsOf(conjunctsOf(condition));
    const suits = ({ index }: AccessPath): boolean => !wantsIdOrder || index?.inIdOrder === true;
    const access =
      (candidates.length === 1 ? candidates.find(suits) : undefined) ??
      this.#mostSelective(candidates) ??
      candidates.filter(suits).sort((a, b) => b.uses.length - a.uses.length)[0];
    // When no path is selective, scanning in order of id fills a page sooner than sorting all matches.
    if (!access) return sql`${keys} k ${wantsIdOrder ? `INDEXED BY ${idIndex}` : ''} WHERE`;
    if (access.index) return sql`${keys} k INDEXED BY ${access.index.name} WHERE`;
    return sql`${keys} k NOT INDEXED WHERE k.key IN (${access.keys}) AND`;
  }

  /** The usable access paths, less those whose conditions are a strict subset of another's. */
  #accessPathsOf(conditions: Condition[]): AccessPath[] {
    const leaves = conditions.filter((condition) => 'path' in condition);
    const candidates: AccessPath[] = [
      ...[['_id'], ...this.#tables.ready.indexes].map((index) => this.#indexAccess(index, leaves)),
      ...conditions.map((it) => ('path' in it ? this.#lookupAccess(it) : this.#unionAccess(it, leaves))),
      ...wordSearches(conditions, this.#tables),
    ].filter((access) => access !== undefined);
    const isDominated = ({ uses }: AccessPath): boolean =>
      candidates.some((other) => other.uses.length > uses.length && uses.every((it) => other.uses.includes(it)));
    return candidates.filter((access) => !isDominated(access));
  }

  /** A compound index serves equality on its leading paths, and then one other test such as a range. */
  #indexAccess(paths: readonly string[], leaves: FieldCondition[]): AccessPath | undefined {
    const tables = this.#tables;
    const usable = leaves.filter((leaf) => columnTest(leaf, tables));
    const on = (path: string): FieldCondition[] => usable.filter((leaf) => leaf.path === path);
    const uses: FieldCondition[] = [];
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

  #lookupAccess(leaf: FieldCondition): AccessPath | undefined {
    const keys = lookupKeys(leaf, this.#tables);
    return keys && { keys, uses: [leaf] };
  }

  /** An `$or` has an access path if each of its branches has one. A branch may also use the conditions `around` it. */
  #unionAccess(condition: Condition, around: FieldCondition[]): AccessPath | undefined {
    if (condition.op !== '$or' || condition.parts.length > MAX_ALTERNATIVES) return undefined;
    const selects: Sql[] = [];
    for (const part of condition.parts) {
      const own = conjunctsOf(part);
      const candidates = this.#accessPathsOf([...around, ...own]).filter(({ uses }) =>
        uses.some((it) => own.includes(it)),
      );
      const access = (candidates.length > 1 && this.#mostSelective(candidates)) || candidates[0];
      if (!access) return undefined;
      selects.push(access.keys);
    }
    const keys = sql`SELECT * FROM (${join(selects, ' UNION ALL ')})`;
    return keys.values.length <= MAX_UNION_VALUES ? { keys, uses: [condition] } : undefined;
  }

  /** The path with the fewest rows, or undefined if all of them reach the largest probe size. */
  #mostSelective(candidates: AccessPath[]): AccessPath | undefined {
    for (const size of PROBE_SIZES) {
      const lengths = candidates.map(({ keys }) => {
        const probe = `SELECT count(*) AS length FROM (${keys.text} LIMIT ${size})`;
        return this.#connection.get<{ length: number }>(probe, ...keys.values)?.length ?? 0;
      });
      const least = Math.min(...lengths);
      if (least < size) return candidates[lengths.indexOf(least)];
    }
    return undefined;
  }
}
