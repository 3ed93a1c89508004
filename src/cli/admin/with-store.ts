import { existsSync } from 'node:fs';
import type { Store } from '../../store/store.ts';
import { noData, type StoreFlags } from '../flags.ts';

/** Refuses a store that no server has run on, which is most likely a typing error, and would make an empty backup. */
export async function withStore<T>({ data, mongodb }: StoreFlags, work: (store: Store) => Promise<T>): Promise<T> {
  const unused = noData({ data, mongodb });
  if (!mongodb && !existsSync(data)) throw unused;
  const [{ openStore }, { hasBeenStarted }] = await Promise.all([
    import('../../store/open.ts'),
    import('../../access/first-start.ts'),
  ]);
  const store = await openStore({ data, mongodb, server: false });
  try {
    if (!(await hasBeenStarted(store))) throw unused;
    return await work(store);
  } finally {
    await store.close();
  }
}
