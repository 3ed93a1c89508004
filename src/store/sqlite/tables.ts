import { columnPaths, difference, identifierOf, type Layout, requiredPaths } from '../layout.ts';

/**
 * The quoted SQL names and the layout of one collection's tables, which are joined by an integer `key`:
 * - `keys` has the id, the revision and a column for each path of a compound index;
 * - `records` has the JSON;
 * - each lookup path has a table of (key, value) pairs, and each word path an FTS5 table.
 *
 * A query on indexed paths reads from `records` only the page that it returns.
 */
export class Tables {
  readonly name: string;
  readonly keys: string;
  readonly records: string;
  readonly idIndex: string;
  /** Selects every record as a `RecordRow`. */
  readonly selectRecords: string;
  /** The indexes that every write maintains. */
  readonly written: Layout;
  /** The part of `written` that has been backfilled, and so may be used by queries. */
  readonly ready: Layout;
  /** The paths that have a column, and those whose column can answer queries. */
  readonly columns: { written: string[]; ready: string[] };
  /** The SQL of every read and write by id. `readKeys` names each indexed column by its position in `columns.written`. */
  readonly statements: Record<'readKeys' | 'insertKeys' | 'putJson' | 'readRecord' | 'readRecords' | 'pluck', string>;
  readonly #names = new Map<string, string>();

  constructor(name: string, written: Layout, ready: Layout) {
    this.name = name;
    this.keys = `"${name}:keys"`;
    this.records = `"${name}:records"`;
    this.idIndex = `"${name}:ids"`;
    this.written = written;
    this.ready = ready;
    this.columns = { written: columnPaths(written), ready: columnPaths(ready) };
    const cells = this.columns.written.map((path) => this.column(path));
    const inserted = ['id', 'revision', ...cells];
    this.selectRecords = `SELECT id, revision, json FROM ${this.keys} CROSS JOIN ${this.records} USING (key)`;
    this.statements = {
      readRecord: `${this.selectRecords} WHERE id = ?`,
      readRecords: `${this.selectRecords} WHERE id IN (SELECT atom FROM json_each(?))`,
      pluck: `SELECT json_group_array(json_array(wanted.key, r.json -> ?)) AS found FROM json_each(?) wanted
        CROSS JOIN ${this.keys} k ON k.id = wanted.atom CROSS JOIN ${this.records} r ON r.key = k.key`,
      readKeys: `SELECT ${['key', 'revision', ...cells.map((cell, at) => `${cell} AS "${at}"`)]} FROM ${this.keys} WHERE id = ?`,
      insertKeys: `INSERT INTO ${this.keys} (${inserted}) VALUES (${inserted.map(() => '?')})`,
      putJson: `REPLACE INTO ${this.records} (key, json) VALUES (?, ?)`,
    };
  }

  column(path: string): string {
    const name = this.#names.get(path) ?? (path === '_id' ? 'id' : `"${identifierOf(path)}"`);
    this.#names.set(path, name);
    return name;
  }

  index(paths: readonly string[]): string {
    return `"${this.name}:index:${identifierOf(...paths)}"`;
  }

  lookup(path: string, suffix = ''): string {
    return `"${this.name}:lookup:${identifierOf(path)}${suffix}"`;
  }

  words(path: string): string {
    return `"${this.name}:words:${identifierOf(path)}"`;
  }

  /** The DDL that creates the tables, columns and indexes that `next` adds to `written`. */
  extendSql(next: Layout): string {
    const added = difference(next, this.written);
    const columns = this.columns.written;
    return [
      `CREATE TABLE IF NOT EXISTS ${this.keys} (key INTEGER PRIMARY KEY, id TEXT NOT NULL, revision TEXT NOT NULL)`,
      `CREATE UNIQUE INDEX IF NOT EXISTS ${this.idIndex} ON ${this.keys} (id)`,
      `CREATE TABLE IF NOT EXISTS ${this.records} (key INTEGER PRIMARY KEY, json TEXT NOT NULL)`,
      ...columnPaths(added)
        .filter((path) => !columns.includes(path))
        .map((path) => `ALTER TABLE ${this.keys} ADD COLUMN ${this.column(path)}`),
      ...added.indexes.map((index) => {
        const list = [...new Set([...index, '_id'])].map((path) => this.column(path));
        const present = requiredPaths(index, next).map((path) => `${this.column(path)} IS NOT NULL`);
        return `CREATE INDEX ${this.index(index)} ON ${this.keys} (${list}) WHERE ${present.join(' OR ')}`;
      }),
      ...added.lookups.flatMap((path) => [
        `CREATE TABLE ${this.lookup(path)} (key INTEGER, value, PRIMARY KEY (key, value)) WITHOUT ROWID`,
        `CREATE INDEX ${this.lookup(path, ':values')} ON ${this.lookup(path)} (value)`,
      ]),
      ...added.words.map(
        (path) => `CREATE VIRTUAL TABLE ${this.words(path)}
          USING fts5(words, content = '', contentless_delete = 1, detail = none, tokenize = ascii)`,
      ),
    ].join(';');
  }
}
