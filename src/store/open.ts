import { DragomanError } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
import { checkNoPartialImport, upgrade } from './format.ts';
import type { Store } from './store.ts';

/** Where the data is kept: in the database that a URL names, or else in the embedded store. */
type StoreLocation = {
  /** The data folder, which holds the embedded store. */
  data: string;
  postgres?: string | undefined;
  mongodb?: string | undefined;
};

interface StoreOptions extends StoreLocation {
  /** True for a server, which locks the embedded store. CLI commands pass false, and can run beside a server. */
  server: boolean;
  log?: Logger;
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

async function openAdapter({ data, postgres, mongodb, server, log }: StoreOptions): Promise<Store> {
  if (postgres && mongodb) {
    throw new DragomanError(
      'invalid',
      'Both a PostgreSQL and a MongoDB URL are set; give only one of --postgres (DRAGOMAN_POSTGRES) and --mongodb (DRAGOMAN_MONGODB)',
    );
  }
  if (postgres) return (await import('./postgres/postgres-store.ts')).openPostgresStore(postgres);
  if (mongodb) return (await import('./mongodb/mongo-store.ts')).openMongoStore(mongodb, log);
  return (await import('./sqlite/sqlite-store.ts')).openSqliteStore(data, server);
}
