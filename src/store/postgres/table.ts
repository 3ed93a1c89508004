import { idOf } from '../../base/ids.ts';
import { columnPaths, type Layout } from '../layout.ts';
import { compareText } from '../query/text.ts';
import { orderKeysAt } from '../query/values.ts';
import type { Database } from './database.ts';
import { encodeKey, NULL_TEXT } from './keys.ts';
import { type WordColumns, wordCells } from './words.ts';

/** A row of the catalog. `version` counts the changes of `written`. */
export type CatalogRow = { name: string; version: number; written: Layout; ready: Layout };

/** `definition` is what follows the table's name in `CREATE INDEX`. */
type IndexDefinition = { name: string; definition: string };

type Cell = string | string[] | null;
type Column = { name: string; type: string; cellOf(data: unknown): Cell };

/** The SQL for a lookup path, whose column holds the sorted keys of its values. */
export type Lookup = { all: string; least: string; greatest: string; hasMany: string };

/** A search reads the whole list of a GIN index's pending entries, and some write has to merge it. Keep both short. */
const GIN_SETTINGS = 'WITH (gin_pending_list_limit = 512)';

/**
 * One collection's table. A row has the `key` of its id (see `keys.ts`), the `id`, the `revision`, the `json` as text,
 * and a column of keys for each indexed path. `jsonb` would lose the order of properties, and cannot hold NUL.
 */
export class Table {
  readonly collection: string;
  /** The unquoted name, and the quoted one with its schema. */
  readonly relation: string;
  readonly name: string;
  readonly version: number;
  /** The indexes that every write maintains. */
  readonly written: Layout;
  /** The part of `written` that has been backfilled and built, and so may be used by queries. */
  readonly ready: Layout;
  readonly columns: Column[];
  /** The word paths that are ready. */
  readonly words: [path: string, WordColumns][];
  readonly #database: Database;
  readonly #scalars: Map<string, string>;
  readonly #lookups: Map<string, Lookup>;

  constructor(database: Database, { name, version, written, ready }: CatalogRow) {
    this.collection = name;
    this.relation = shortName(`records:${name}`);
    this.name = database.name(this.relation);
    this.version = version;
    this.written = written;
    this.ready = ready;
    this.columns = columnsOf(written);
    this.#database = database;
    this.#scalars = new Map(['_id', ...columnPaths(ready)].map((path) => [path, scalarColumn(path)]));
    this.#lookups = new Map(ready.lookups.map((path) => [path, lookupOf(path)]));
    this.words = ready.words.map((path) => [path, wordColumns(path)]);
  }

  /** The column of a path that is `_id` or in a compound index. Like `lookup`, undefined unless it is ready. */
  scalar(path: string): string | undefined {
    return this.#scalars.get(path);
  }

  lookup(path: string): Lookup | undefined {
    return this.#lookups.get(path);
  }

  /** The indexes for a part of `written`. */
  indexesOf({ indexes, lookups, words }: Layout): IndexDefinition[] {
    const index = (kind: string, paths: readonly string[], definition: string): IndexDefinition => ({
      name: shortName(`${kind}:${this.collection}:${paths.join('+')}`),
      definition,
    });
    return [
      ...indexes.map((paths) => {
        const columns = [...new Set([...paths, '_id'])].map((path) => ascending(scalarColumn(path)));
        // Wider than `requiredPaths`: a sort by the last path needs the rows that lack it to be in the index too.
        const present = paths.map((path) => `${scalarColumn(path)} IS NOT NULL`);
        return index('index', paths, `(${columns}) WHERE ${present.join(' OR ')}`);
      }),
      ...lookups.flatMap((path) => {
        const { all, least, greatest, hasMany } = lookupOf(path);
        return [
          index('least', [path], `(${least}, key)`),
          index('greatest', [path], `(${greatest} DESC, key)`),
          index('many', [path], `USING gin (${all}) ${GIN_SETTINGS} WHERE ${hasMany}`),
        ];
      }),
      ...words.flatMap((path) => [
        index('words', [path], `USING gin (${wordColumns(path).vector}) ${GIN_SETTINGS}`),
        index('overflow', [path], `(key) WHERE ${wordColumns(path).overflow} IS NOT NULL`),
      ]),
    ];
  }

  /** The DDL that adds the columns of `written`. It also has the planner learn how many rows have several values. */
  addColumnsSql(): string[] {
    const additions = this.columns.map(({ name, type }) => `ADD COLUMN IF NOT EXISTS "${name}" ${type}`);
    const statistics = this.written.lookups.map((path) => {
      const name = this.#database.name(shortName(`second:${this.collection}:${path}`));
      return `CREATE STATISTICS IF NOT EXISTS ${name} ON (${lookupOf(path).all}[2]) FROM ${this.name}`;
    });
    return additions.length > 0 ? [`ALTER TABLE ${this.name} ${additions}`, ...statistics] : [];
  }
}

/** The columns that hold a layout's paths, and how each is filled from a record. */
export function columnsOf(layout: Layout): Column[] {
  const column =
    (kind: string, type: string, cellOf: (data: unknown, path: string) => Cell) =>
    (path: string): Column => ({
      name: columnName(kind, path),
      type,
      cellOf: (data: unknown) => cellOf(data, path),
    });
  return [
    ...columnPaths(layout).map(column('value', 'text COLLATE "C"', scalarCell)),
    ...layout.lookups.map(column('values', 'text[] COLLATE "C"', lookupCell)),
    ...layout.words.map(column('words', 'tsvector', (data, path) => wordCells(data, path)[0])),
    ...layout.words.map(column('overflow', 'text[] COLLATE "C"', (data, path) => wordCells(data, path)[1])),
  ];
}

export function cellsOf(columns: Column[], data: unknown): Record<string, Cell> {
  return Object.fromEntries(columns.map(({ name, cellOf }) => [name, cellOf(data)]));
}

/** Missing values sort first. `key` has none, and its index is in the default order. */
export function ascending(column: string): string {
  return column === 'key' ? column : `${column} NULLS FIRST`;
}

function scalarCell(data: unknown, path: string): Cell {
  const [key = NULL_TEXT] = orderKeysAt(data, path).map(encodeKey);
  return key === NULL_TEXT ? null : key;
}

function lookupCell(data: unknown, path: string): Cell {
  const keys = [...new Set(orderKeysAt(data, path).map(encodeKey))];
  return keys.length > 0 ? keys.sort(compareText) : null;
}

function wordColumns(path: string): WordColumns {
  return { vector: `"${columnName('words', path)}"`, overflow: `"${columnName('overflow', path)}"` };
}

function scalarColumn(path: string): string {
  return path === '_id' ? 'key' : `"${columnName('value', path)}"`;
}

function lookupOf(path: string): Lookup {
  const all = `"${columnName('values', path)}"`;
  return {
    all,
    least: `coalesce(${all}[1], '${NULL_TEXT}')`,
    greatest: `coalesce(${all}[cardinality(${all})], '${NULL_TEXT}')`,
    hasMany: `${all}[2] IS NOT NULL`,
  };
}

function columnName(kind: string, path: string): string {
  return shortName(`${kind}:${path}`);
}

/**
 * Makes any text a name that needs no escaping and fits PostgreSQL's 63 bytes, by adding a hash where it must be
 * changed. Existing databases contain these names, so the result must never change.
 */
function shortName(text: string): string {
  const safe = text.replace(/[^\w:.+-]/g, '_');
  return safe === text && text.length <= 56 ? text : `${safe.slice(0, 45)}~${idOf(text).slice(0, 10)}`;
}
