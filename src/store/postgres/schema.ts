/** What a database needs before any collection exists: the catalog, the blob tables, and the functions that commit. */
import { DragomanError } from '../../base/errors.ts';
import { sql, value } from '../sql/sql.ts';
import type { Database } from './database.ts';
import { LOCKS, lockSpace, lockSql } from './locks.ts';

/** PostgreSQL 14, the first with statistics on expressions. */
const MIN_SERVER_VERSION = 140_000;

/** A change to either function needs a new name, since servers of two releases may share a database for a while. */
export const LOCK_FUNCTION = 'lock_v1';
export const COMMIT_FUNCTION = 'commit_v1';

/** What `COMMIT_FUNCTION` returns, having written nothing, if the caller's layout of a collection is out of date. */
export const STALE_LAYOUT = -1;

type ServerFacts = { version: number; encoding: string; hasLz4: boolean; hasSchema: boolean; isSetUp: boolean };

/** Checks the server, and creates what is missing. Resolves to the compression that tables should use. */
export async function setUp(database: Database): Promise<string> {
  const schema = value(database.settings.schema);
  const [facts] = await database.run<ServerFacts>(sql`SELECT
    current_setting('server_version_num')::int AS version,
    current_setting('server_encoding') AS encoding,
    EXISTS (SELECT FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals)) AS "hasLz4",
    EXISTS (SELECT FROM pg_namespace WHERE nspname = ${schema}) AS "hasSchema",
    to_regproc(${value(database.name(COMMIT_FUNCTION))}) IS NOT NULL AS "isSetUp"`);
  const { version, encoding, hasLz4, hasSchema, isSetUp } = facts as ServerFacts;
  if (version < MIN_SERVER_VERSION) throw new DragomanError('invalid', 'PostgreSQL 14 or later is needed');
  if (encoding !== 'UTF8') {
    throw new DragomanError(
      'invalid',
      `This database has the encoding ${encoding}; create one with "createdb --encoding UTF8 --template template0"`,
    );
  }
  if (!isSetUp) {
    // Even with IF NOT EXISTS, this needs a right that the owner of a ready-made schema may lack.
    const create = hasSchema ? [] : [`CREATE SCHEMA IF NOT EXISTS "${database.settings.schema}"`];
    await database.script(lockSql(database, 'create'), ...create, tablesSql(database), functionsSql(database));
  }
  return hasLz4 ? 'lz4' : 'default';
}

function tablesSql(database: Database): string {
  const [collections, uploads, chunks] = ['collections', 'uploads', 'chunks'].map((name) => database.name(name));
  return `
    CREATE TABLE IF NOT EXISTS ${collections} (
      name text PRIMARY KEY, version int NOT NULL, written json NOT NULL, ready json NOT NULL
    );
    CREATE TABLE IF NOT EXISTS ${uploads} (upload text PRIMARY KEY, started bigint NOT NULL, id text UNIQUE, chunks int);
    CREATE TABLE IF NOT EXISTS ${chunks} (
      upload text REFERENCES ${uploads} ON DELETE CASCADE, position int, bytes bytea NOT NULL,
      PRIMARY KEY (upload, position)
    );
    ALTER TABLE ${chunks} ALTER bytes SET STORAGE EXTERNAL`;
}

/**
 * `LOCK_FUNCTION` takes advisory locks in ascending order, so that two commits never deadlock. `COMMIT_FUNCTION` takes
 * the batches of `commit.ts`, and returns NULL, `STALE_LAYOUT`, or the position of a write whose precondition failed.
 * Each of its statements sees what was committed before the locks were granted, which needs READ COMMITTED.
 */
function functionsSql(database: Database): string {
  const space = lockSpace(database);
  return `
    CREATE OR REPLACE FUNCTION ${database.name(LOCK_FUNCTION)}(shared int[], exclusive int[])
    RETURNS boolean LANGUAGE plpgsql AS $$
    DECLARE number int;
    BEGIN
      IF current_setting('transaction_isolation') <> 'read committed' THEN
        RAISE 'default_transaction_isolation must be "read committed" for this role';
      END IF;
      FOR number IN SELECT DISTINCT unnest(shared || exclusive) ORDER BY 1 LOOP
        IF number = ANY (exclusive) THEN PERFORM pg_advisory_xact_lock(${space}, number);
        ELSE PERFORM pg_advisory_xact_lock_shared(${space}, number);
        END IF;
      END LOOP;
      RETURN true;
    END $$;

    CREATE OR REPLACE FUNCTION ${database.name(COMMIT_FUNCTION)}(shared int[], exclusive int[], batches jsonb)
    RETURNS int LANGUAGE plpgsql SET jit = off SET enable_seqscan = off AS $$
    DECLARE batch jsonb; target text; unmet int;
    BEGIN
      IF current_setting('synchronous_commit') = 'off' THEN PERFORM set_config('synchronous_commit', 'on', true); END IF;
      PERFORM ${database.name(LOCK_FUNCTION)}(shared || ${LOCKS.layout}, exclusive);
      FOR batch IN SELECT jsonb_array_elements(batches) LOOP
        PERFORM FROM ${database.name('collections')}
          WHERE name = batch->>'collection' AND version = (batch->'version')::int;
        IF NOT FOUND THEN RETURN ${STALE_LAYOUT}; END IF;
        CONTINUE WHEN batch->'expected' = '[]';
        EXECUTE format(
          'SELECT min(at) FROM jsonb_to_recordset($1) AS e (at int, key text, revision text)
           WHERE e.revision IS DISTINCT FROM (SELECT revision FROM %I.%I WHERE key = e.key)',
          '${database.settings.schema}', batch->>'relation'
        ) INTO unmet USING batch->'expected';
        IF unmet IS NOT NULL THEN RETURN unmet; END IF;
      END LOOP;
      FOR batch IN SELECT jsonb_array_elements(batches) LOOP
        target := format('%I.%I', '${database.settings.schema}', batch->>'relation');
        IF batch->'deleted' <> '[]' THEN
          EXECUTE format('DELETE FROM %s WHERE key = ANY ($1)', target)
          USING ARRAY(SELECT jsonb_array_elements_text(batch->'deleted'));
        END IF;
        CONTINUE WHEN batch->'rows' = '[]';
        EXECUTE format(
          'INSERT INTO %1$s SELECT * FROM jsonb_populate_recordset(NULL::%1$s, $1) ON CONFLICT (key) DO UPDATE SET %2$s',
          target,
          (SELECT string_agg(format('%1$I = excluded.%1$I', field), ', ')
           FROM jsonb_object_keys(batch->'rows'->0) AS field WHERE field NOT IN ('key', 'id'))
        ) USING batch->'rows';
      END LOOP;
      RETURN NULL;
    END $$`;
}
