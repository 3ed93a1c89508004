import { startPgBouncer, startPostgres } from './server.js';

/** Global setup of `npm run test:postgres`: the database at POSTGRES_URL, or else a throw-away server. */
export default async function setup(project) {
  if (process.env.POSTGRES_URL && project.name !== 'pgbouncer')
    return project.provide('postgresUrl', process.env.POSTGRES_URL);
  const server = await startPostgres({ settings: { fsync: 'off', max_connections: 300 } });
  const pooler = project.name === 'pgbouncer' ? await startPgBouncer(server) : undefined;
  project.provide('postgresUrl', (pooler ?? server).url);
  return async () => {
    await pooler?.close();
    await server.close();
  };
}
