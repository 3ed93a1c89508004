import { DragomanError, hasCode } from '../base/errors.ts';
import type { Collection, Store } from './store.ts';

/** Must be safe to run again: a crash can come halfway, and two servers can start at once. */
type Migration = (store: Store) => Promise<void>;

/** The first entry takes data from format 1 to format 2, and so on. */
const MIGRATIONS: readonly Migration[] = [];

export const FORMAT_VERSION = MIGRATIONS.length + 1;

/** What the store says about itself. Every format keeps these records as they are, so that any release can read them. */
export const ABOUT: Collection<{ version: number }> = { name: 'store' };
export const FORMAT_ID = 'format';
/** Exists from the first write of an import to its last. */
export const IMPORT_ID = 'import';

/** Marks a new store with the current format, migrates an older one step by step, and refuses a newer one. */
export async function upgrade(store: Store, migrations = MIGRATIONS): Promise<void> {
  const current = migrations.length + 1;
  for (;;) {
    const format = await store.get(ABOUT, FORMAT_ID);
    if (format?.data.version === current) return;
    if (format) {
      checkKnown('store', format.data.version, current);
      await migrations[format.data.version - 1]?.(store);
    }
    const data = { version: format ? format.data.version + 1 : current };
    await store
      .commit([{ op: 'put', collection: ABOUT, id: FORMAT_ID, data, expect: format?.revision ?? null }])
      .catch((error) => {
        if (!hasCode(error, 'conflict')) throw error;
      });
  }
}

export function checkKnown(what: 'store' | 'archive', version: number, current = FORMAT_VERSION): void {
  if (version <= current) return;
  throw new DragomanError(
    'invalid',
    `The ${what} has format ${version}, and this Dragoman knows formats up to ${current}; use a newer Dragoman`,
  );
}

export async function checkWhole(store: Store): Promise<void> {
  if (!(await store.get(ABOUT, IMPORT_ID))) return;
  throw new DragomanError(
    'conflict',
    'An import into this store has not finished, so it holds only part of the data; run the import again',
  );
}
