import type { Store } from './store.ts';

export interface StoreOptions {
  /** The data folder, which holds the embedded store. */
  data: string;
  /** A MongoDB connection string, to use that instead. */
  mongodb?: string | undefined;
  /** Only one server may run on an embedded store. Commands pass `false`, and can work beside it. */
  server: boolean;
}

export async function openStore({ data, server }: StoreOptions): Promise<Store> {
  const { openSqliteStore } = await import('./sqlite/sqlite-store.ts');
  return openSqliteStore(data, server);
}
