/** Reads and writes one record across the tables of its collection (see `Tables`). */
import { columnPaths, type Layout } from '../layout.ts';
import { escapeText } from '../query/text.ts';
import { compareKeys, NULL_KEY, type OrderKey, orderKeysAt, valuesAt } from '../query/values.ts';
import type { RecordRow } from '../sql/record-row.ts';
import type { SqlValue } from '../sql/sql.ts';
import type { Connection } from './connection.ts';
import type { Tables } from './tables.ts';
import { tokenOf } from './words.ts';

/** A record's integer key and current revision, which can be read without its JSON. */
type RowVersion = { key: number; revision: string };

export function selectRows({ keys, records }: Tables): string {
  return `SELECT id, revision, json FROM ${keys} CROSS JOIN ${records} USING (key)`;
}

export function readRowVersion(connection: Connection, tables: Tables, id: string): RowVersion | undefined {
  return connection.get(`SELECT key, revision FROM ${tables.keys} WHERE id = ?`, escapeText(id));
}

/** Writes a record and its index entries. Pass `key` when it replaces an existing record. Returns the record's key. */
export function putRow(connection: Connection, tables: Tables, row: RecordRow, key?: number): number {
  const data: unknown = JSON.parse(row.json);
  const paths = tables.columns.written;
  const columns = ['key', 'id', 'revision', ...paths.map((path) => tables.column(path))];
  const values = [key ?? null, escapeText(row.id), row.revision, ...paths.map((path) => cellOf(data, path))];
  const sql = `REPLACE INTO ${tables.keys} (${columns}) VALUES (${columns.map(() => '?')})`;
  const at = connection.run(sql, ...values);
  connection.run(`REPLACE INTO ${tables.records} (key, json) VALUES (?, ?)`, at, row.json);
  if (key !== undefined) removeWords(connection, tables, tables.written, at);
  writeEntries(connection, tables, tables.written, at, data);
  return at;
}

export function deleteRow(connection: Connection, tables: Tables, key: number): void {
  for (const table of [tables.keys, tables.records, ...tables.written.lookups.map((path) => tables.lookup(path))]) {
    connection.run(`DELETE FROM ${table} WHERE key = ?`, key);
  }
  removeWords(connection, tables, tables.written, key);
}

/** Backfills one record into the indexes in `added`. */
export function indexRow(connection: Connection, tables: Tables, added: Layout, key: number, data: unknown): void {
  for (const path of columnPaths(added)) {
    connection.run(`UPDATE ${tables.keys} SET ${tables.column(path)} = ? WHERE key = ?`, cellOf(data, path), key);
  }
  removeWords(connection, tables, added, key);
  writeEntries(connection, tables, added, key, data);
}

function cellOf(data: unknown, path: string): SqlValue {
  const [key = NULL_KEY] = orderKeysAt(data, path);
  return key === NULL_KEY ? null : key;
}

function writeEntries(connection: Connection, tables: Tables, layout: Layout, key: number, data: unknown): void {
  for (const path of layout.lookups) writeLookup(connection, tables.lookup(path), key, orderKeysAt(data, path));
  for (const path of layout.words) {
    const words = valuesAt(data, path)
      .flat()
      .filter((word) => typeof word === 'string');
    if (words.length === 0) continue;
    connection.run(`INSERT INTO ${tables.words(path)} (rowid, words) VALUES (?, ?)`, key, words.map(tokenOf).join(' '));
  }
}

/** Replaces a record's values in a lookup table. Most writes leave them unchanged, and then nothing is written. */
function writeLookup(connection: Connection, table: string, key: number, values: OrderKey[]): void {
  const old = connection.all<{ value: OrderKey }>(`SELECT value FROM ${table} WHERE key = ? ORDER BY value`, key);
  values.sort(compareKeys);
  if (old.length === values.length && old.every(({ value }, at) => value === values[at])) return;
  connection.run(`DELETE FROM ${table} WHERE key = ?`, key);
  for (const value of values) connection.run(`INSERT OR IGNORE INTO ${table} (key, value) VALUES (?, ?)`, key, value);
}

function removeWords(connection: Connection, tables: Tables, layout: Layout, key: number): void {
  for (const path of layout.words) connection.run(`DELETE FROM ${tables.words(path)} WHERE rowid = ?`, key);
}
