import { checkNoPartialImport, upgrade } from './format.ts';
import type { Store } from './store.ts';

interface StoreOptions {
  /** The data folder, which holds the embedded store. */
  data: string;
  /** A MongoDB connection string. When it is set, MongoDB is used in place of the embedded store. */
  mongodb?: string | undefined;
  /** True for a server, which locks the embedded store. CLI commands pass false, and can run beside a server. */
  server: boolean;
}

/** Opens a store and brings its data up to the current format. */
export async function openStore(options: StoreOptions): Promise<Store> {
  const store = await openAdapter(options);
  try {
    if (options.server) await checkNoPartialImport(store);
    await upgrade(store);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

async function openAdapter({ data, mongodb, server }: StoreOptions): Promise<Store> {
  if (mongodb) return (await import('./mongodb/mongo-store.ts')).openMongoStore(mongodb);
  return (await import('./sqlite/sqlite-store.ts')).openSqliteStore(data, server);
}
