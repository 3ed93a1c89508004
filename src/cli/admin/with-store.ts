import { existsSync } from 'node:fs';
import type { Store } from '../../store/store.ts';
import { databaseFlag, noDataError, type StoreFlags } from '../flags.ts';

/**
 * Opens the store for `work` and closes it afterwards. A store that no server has ever run on is refused: the path is
 * probably mistyped, and exporting it would give an empty backup.
 */
export async function withStore<T>(flags: StoreFlags, work: (store: Store) => Promise<T>): Promise<T> {
  const neverStarted = noDataError(flags);
  if (!databaseFlag(flags) && !existsSync(flags.data)) throw neverStarted;
  const [{ openStore }, { hasBeenStarted }] = await Promise.all([
    import('../../store/open.ts'),
    import('../../access/first-start.ts'),
  ]);
  const store = await openStore({ ...flags, server: false });
  try {
    if (!(await hasBeenStarted(store))) throw neverStarted;
    return await work(store);
  } finally {
    await store.close();
  }
}
