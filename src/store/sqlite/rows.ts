/** Reads and writes one record across the tables of its collection (see `Tables`). */
import { columnPaths, isEmpty, type Layout } from '../layout.ts';
import { escapeText } from '../query/text.ts';
import { compareKeys, NULL_KEY, type OrderKey, orderKeysAt, valuesAt } from '../query/values.ts';
import type { RecordRow } from '../sql/record-row.ts';
import type { SqlValue } from '../sql/sql.ts';
import type { Connection } from './connection.ts';
import type { Tables } from './tables.ts';
import { WordWrites } from './words.ts';

/** A record's row in `keys`: its integer key, its revision and its indexed columns, which are named by position. */
type KeyRow = { key: number; revision: string; [column: number]: SqlValue };

/** The JSON of a record. `keptWords` are the word paths that hold the same words as in the record that it replaces. */
type NewRow = RecordRow & { keptWords?: readonly string[] };

export function readKeyRow(connection: Connection, tables: Tables, id: string): KeyRow | undefined {
  return connection.get(tables.statements.readKeys, escapeText(id));
}

/** Writes a record and its index entries. Pass `current` when it replaces a record. Returns the record's key. */
export function putRow(
  connection: Connection,
  words: WordWrites,
  tables: Tables,
  row: NewRow,
  current?: KeyRow,
): number {
  const { written, statements } = tables;
  const data: unknown = isEmpty(written) ? undefined : JSON.parse(row.json);
  const cells = tables.columns.written.map((path) => cellOf(data, path));
  const key = current?.key ?? connection.run(statements.insertKeys, escapeText(row.id), row.revision, ...cells);
  if (current) updateKeyRow(connection, tables, current, row.revision, cells);
  connection.run(statements.putJson, key, row.json);
  for (const path of written.lookups)
    writeLookup(connection, tables.lookup(path), key, orderKeysAt(data, path), !current);
  for (const path of written.words)
    if (!row.keptWords?.includes(path)) words.set(tables.words(path), key, wordsAt(data, path), !current);
  return key;
}

export function deleteRow(connection: Connection, words: WordWrites, tables: Tables, key: number): void {
  for (const table of [tables.keys, tables.records, ...tables.written.lookups.map((path) => tables.lookup(path))]) {
    connection.run(`DELETE FROM ${table} WHERE key = ?`, key);
  }
  for (const path of tables.written.words) words.set(tables.words(path), key, []);
}

/** Backfills one record into the indexes in `added`. */
export function indexRow(connection: Connection, tables: Tables, added: Layout, key: number, data: unknown): void {
  for (const path of columnPaths(added)) {
    connection.run(`UPDATE ${tables.keys} SET ${tables.column(path)} = ? WHERE key = ?`, cellOf(data, path), key);
  }
  for (const path of added.lookups) writeLookup(connection, tables.lookup(path), key, orderKeysAt(data, path));
  const words = new WordWrites();
  for (const path of added.words) words.set(tables.words(path), key, wordsAt(data, path));
  words.apply(connection);
}

/** Sets only the columns that have changed, because SQLite rewrites the index entries of every column that is set. */
function updateKeyRow(connection: Connection, tables: Tables, row: KeyRow, revision: string, cells: SqlValue[]): void {
  const columns = tables.columns.written.filter((_, at) => cells[at] !== row[at]);
  const assignments = columns.map((path) => `, ${tables.column(path)} = ?`).join('');
  const values = cells.filter((cell, at) => cell !== row[at]);
  connection.run(`UPDATE ${tables.keys} SET revision = ?${assignments} WHERE key = ?`, revision, ...values, row.key);
}

function cellOf(data: unknown, path: string): SqlValue {
  const [key = NULL_KEY] = orderKeysAt(data, path);
  return key === NULL_KEY ? null : key;
}

function wordsAt(data: unknown, path: string): string[] {
  return ([] as unknown[]).concat(...valuesAt(data, path)).filter((word) => typeof word === 'string');
}

/** Replaces a record's values in a lookup table. Most writes leave them unchanged, and then nothing is written. */
function writeLookup(connection: Connection, table: string, key: number, values: OrderKey[], isNew = false): void {
  const old = isNew
    ? []
    : connection.all<{ value: OrderKey }>(`SELECT value FROM ${table} WHERE key = ? ORDER BY value`, key);
  values.sort(compareKeys);
  if (old.length === values.length && old.every(({ value }, at) => value === values[at])) return;
  if (old.length > 0) connection.run(`DELETE FROM ${table} WHERE key = ?`, key);
  for (const value of values) connection.run(`INSERT OR IGNORE INTO ${table} (key, value) VALUES (?, ?)`, key, value);
}
