import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, inject } from 'vitest';
import { openStore } from '../../src/store/open.ts';

const cleanups = [];

afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

/** An empty folder, which is removed when the test file ends. */
export function testFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dragoman-test-'));
  cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A MongoDB stand-in with `url`, `cut()` and `restore()`, which is stopped when the test file ends. */
export async function testStandIn(options?) {
  const { startMongoStandIn } = await import('./mongodb/stand-in.ts');
  const standIn = await startMongoStandIn(options);
  cleanups.push(standIn.close);
  return standIn;
}

/** A new schema on the run's PostgreSQL server, with its name and `url`. It is dropped when the test file ends. */
export async function testSchema() {
  const { newSchema } = await import('./postgres/server.js');
  const schema = newSchema(inject('postgresUrl'));
  cleanups.push(schema.drop);
  return schema;
}

/** Options for a fresh, empty store of the kind that this run tests. It is removed when the test file ends. */
export async function testStoreOptions(): Promise<{ data: string; postgres?: string; mongodb?: string }> {
  const data = testFolder();
  if (process.env.TEST_STORE === 'mongodb-stand-in') return { data, mongodb: (await testStandIn()).url };
  if (process.env.TEST_STORE === 'mongodb') return { data, mongodb: realDatabase() };
  if (process.env.TEST_STORE === 'postgres') return { data, postgres: (await testSchema()).url };
  return { data };
}

/** A fresh store, or one more handle on the store of `options`. It is closed when the test file ends. */
export async function openTestStore(options?) {
  const store = await openStore({ server: true, ...(options ?? (await testStoreOptions())) });
  cleanups.push(() => store.close());
  return store;
}

function realDatabase() {
  const url = inject('mongodbUri').replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/dragoman-test-${randomUUID()}`);
  cleanups.push(async () => {
    const { MongoClient } = await import('mongodb');
    const client = new MongoClient(url);
    await client.db().dropDatabase();
    await client.close();
  });
  return url;
}
