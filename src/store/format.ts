import { DragomanError, hasCode } from '../base/errors.ts';
import type { Collection, Store } from './store.ts';

/** Upgrades a store by one format. It must be idempotent: it can crash halfway, or run on two servers at once. */
type Migration = (store: Store) => Promise<void>;

/** The first entry takes data from format 1 to format 2, and so on. */
const MIGRATIONS: readonly Migration[] = [
  // Format 2 may store a version as a delta, which earlier releases would misread. Whole versions stay as they are.
  async () => {},
];

export const FORMAT_VERSION = MIGRATIONS.length + 1;

/** The store's own metadata. These records must keep their shape in every format, so that any release can read them. */
export const STORE_METADATA: Collection<{ version: number }> = { name: 'store' };
export const FORMAT_ID = 'format';
/** The id of the marker record that exists while an import is unfinished. */
export const IMPORT_ID = 'import';

/** Marks a new store with the current format, migrates an older one step by step, and refuses a newer one. */
export async function upgrade(store: Store, migrations = MIGRATIONS): Promise<void> {
  const current = migrations.length + 1;
  for (;;) {
    const format = await store.get(STORE_METADATA, FORMAT_ID);
    if (format?.data.version === current) return;
    if (format) {
      checkFormatSupported('store', format.data.version, current);
      await migrations[format.data.version - 1]?.(store);
    }
    const data = { version: format ? format.data.version + 1 : current };
    await store
      .commit([{ op: 'put', collection: STORE_METADATA, id: FORMAT_ID, data, expect: format?.revision ?? null }])
      .catch((error) => {
        if (!hasCode(error, 'conflict')) throw error;
      });
  }
}

/** Throws `invalid` for a format that is newer than this release knows. */
export function checkFormatSupported(what: 'store' | 'archive', version: number, current = FORMAT_VERSION): void {
  if (version <= current) return;
  throw new DragomanError(
    'invalid',
    `The ${what} has format ${version}, and this Dragoman knows formats up to ${current}; use a newer Dragoman`,
  );
}

/** Throws `conflict` if an import into the store is running or was interrupted. */
export async function checkNoPartialImport(store: Store): Promise<void> {
  if (!(await store.get(STORE_METADATA, IMPORT_ID))) return;
  throw new DragomanError(
    'conflict',
    'An import into this store has not finished, so it holds only part of the data; run the import again',
  );
}
