import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { openStore } from '../../src/store/open.ts';

const cleanups = [];

afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

/** Options for a fresh, empty store, which is removed when the test file ends. */
export async function testStoreOptions(): Promise<{ data: string; mongodb?: string }> {
  const data = mkdtempSync(join(tmpdir(), 'dragoman-test-'));
  cleanups.push(() => rmSync(data, { recursive: true, force: true }));
  return { data };
}

/** A fresh store, or one more handle on the store of `options`. It is closed when the test file ends. */
export async function openTestStore(options?) {
  const store = await openStore({ server: true, ...(options ?? (await testStoreOptions())) });
  cleanups.push(() => store.close());
  return store;
}
