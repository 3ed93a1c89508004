import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { difference, EMPTY_LAYOUT, isEmpty, union } from '../layout.ts';
import { sql, value } from '../sql/sql.ts';
import type { Collection } from '../store.ts';
import { checkCollectionName } from '../writes.ts';
import { addColumns, buildIndexes, withBuildLock } from './build.ts';
import type { Database } from './database.ts';
import { lockSql } from './locks.ts';
import type { Session } from './session.ts';
import { type CatalogRow, Table } from './table.ts';

const BUILD_RETRY_MS = 250;
const FAILED_BUILD_PAUSE_MS = 10_000;

/** Vacuum and analyze sooner than by default: jobs churn, and plans depend on fresh statistics. */
const TABLE_SETTINGS = 'autovacuum_vacuum_scale_factor = 0.05, autovacuum_analyze_scale_factor = 0.02';

export async function readCatalog(database: Database, reader: Pick<Session, 'run'> = database): Promise<Table[]> {
  const rows = await reader.run<CatalogRow>(sql`SELECT * FROM ${database.name('collections')} ORDER BY name`);
  return rows.map((row) => new Table(database, row));
}

/**
 * Tracks the table of each collection, creates missing ones, and has new indexes built. The layouts are stored in the
 * database, and a commit is checked against them, so every process maintains every index. Layouts only grow, so a query
 * on an old one is still right.
 */
export class Catalog {
  readonly #database: Database;
  readonly #compression: string;
  readonly #declared = new WeakMap<Collection<unknown>, Promise<void>>();
  readonly #oneBuild = pLimit(1);
  #tables = new Map<string, Table>();

  constructor(database: Database, compression: string) {
    this.#database = database;
    this.#compression = compression;
  }

  /** The collection's table, created if needed. Indexes that an existing table lacks are built in the background. */
  async tableOf(collection: Collection<unknown>): Promise<Table> {
    if (!this.#declared.has(collection)) this.#declared.set(collection, this.#declare(collection));
    try {
      await this.#declared.get(collection);
    } catch (error) {
      this.#declared.delete(collection);
      throw error;
    }
    return this.#table(collection);
  }

  /** Resolves when all indexes of the collection can be used, whichever server builds them. */
  async prepare(collection: Collection<unknown>): Promise<void> {
    await this.tableOf(collection);
    await this.#build(collection);
  }

  async refresh(): Promise<void> {
    // Merged, since a slow reply may lack a table that a later one had.
    for (const table of await readCatalog(this.#database)) this.#tables.set(table.collection, table);
  }

  #table({ name }: Collection<unknown>): Table {
    return this.#tables.get(name) as Table;
  }

  async #declare(collection: Collection<unknown>): Promise<void> {
    checkCollectionName(collection.name);
    if (!this.#tables.has(collection.name)) await this.#create(collection);
    // A failed build only makes queries slower. It starts again at a later use of the collection.
    this.#build(collection).catch(() => {
      setTimeout(() => this.#declared.delete(collection), FAILED_BUILD_PAUSE_MS).unref();
    });
  }

  /** Creates the table with all its indexes, unless another server has just created it. */
  async #create(collection: Collection<unknown>): Promise<void> {
    const database = this.#database;
    const layout = union(EMPTY_LAYOUT, collection);
    const table = new Table(database, { name: collection.name, version: 1, written: layout, ready: layout });
    const statements = [
      `CREATE TABLE ${table.name} (
        key text COLLATE "C" PRIMARY KEY, id text NOT NULL, revision text NOT NULL,
        json text COMPRESSION ${this.#compression} NOT NULL
      ) WITH (${TABLE_SETTINGS})`,
      ...table.addColumnsSql(),
      ...table.indexesOf(layout).map(({ name, definition }) => `CREATE INDEX "${name}" ON ${table.name} ${definition}`),
    ];
    const json = value(JSON.stringify(layout));
    await database.script(
      lockSql(database, 'create'),
      sql`INSERT INTO ${database.name('collections')} VALUES (${value(collection.name)}, 1, ${json}, ${json})
        ON CONFLICT DO NOTHING`,
      `DO $$ BEGIN IF to_regclass('${table.name}') IS NULL THEN ${statements.join(';')}; END IF; END $$`,
    );
    await this.refresh();
  }

  async #build(collection: Collection<unknown>): Promise<void> {
    const isReady = (): boolean => isEmpty(difference(collection, this.#table(collection).ready));
    const attempt = async (): Promise<void> => {
      if (!isReady()) await this.refresh();
      if (!isReady()) await withBuildLock(this.#database, () => this.#extend(collection));
    };
    while (!isReady()) {
      await this.#oneBuild(attempt);
      if (!isReady()) await sleep(BUILD_RETRY_MS);
    }
  }

  /** Also finishes a build that another server left halfway. Does nothing if the table is too busy to be altered. */
  async #extend(collection: Collection<unknown>): Promise<void> {
    await this.refresh();
    const table = this.#table(collection);
    if (!isEmpty(difference(collection, table.written))) {
      await addColumns(this.#database, table, union(table.written, collection));
      await this.refresh();
    }
    await buildIndexes(this.#database, this.#table(collection));
    await this.refresh();
  }
}
