/** The composition root: the one place that builds the server's parts and connects them. */
import { pino } from 'pino';
import { updateBaseUrl } from './access/credential-files.ts';
import { createFirstAdmin } from './access/first-start.ts';
import { ACCESS_COLLECTIONS } from './access/records.ts';
import { Sessions } from './access/sessions.ts';
import { checkFeatures } from './app/check-features.ts';
import type { Dragoman } from './app/dragoman.ts';
import { featureJobs, featureRoutes } from './app/feature-handlers.ts';
import { libraryApi } from './app/library.ts';
import { BUILT_IN_FEATURES, type LoadedFeature, loadFeatures } from './app/load-features.ts';
import type { DragomanOptions } from './app/options.ts';
import { addSample } from './app/sample.ts';
import { resolveSecretKey } from './app/secret-key.ts';
import { SYSTEM } from './base/actor.ts';
import { messageOf } from './base/errors.ts';
import { DEFAULT_LIMITS, type Limits } from './base/limits.ts';
import type { Logger } from './base/log.ts';
import { SERVICES_CHANGED } from './feature/translation.ts';
import { DEFAULT_ADDRESS, DEFAULT_URL } from './http/address.ts';
import { createHandler, serverOptionsFor } from './http/handler.ts';
import { type Listener, listen, type Middleware } from './http/listen.ts';
import { RequestTimes } from './http/metrics.ts';
import type { Parts } from './http/parts.ts';
import { allRoutes, monitoringRoutes } from './http/routes/index.ts';
import { JOBS, WAKE_UPS } from './jobs/job.ts';
import { JobQueue } from './jobs/queue.ts';
import { Worker } from './jobs/worker.ts';
import { Dictionaries } from './repository/definitions/dictionaries.ts';
import { Projects } from './repository/projects.ts';
import { REPOSITORY_COLLECTIONS, Repositories } from './repository/repositories.ts';
import { DEFAULT_ID } from './repository/repository-record.ts';
import { RETENTION_JOB, Retention } from './repository/retention/retention.ts';
import { Services } from './services/services.ts';
import { openStore } from './store/open.ts';
import type { Store } from './store/store.ts';
import { builtInProviders } from './translate/providers/index.ts';

/** How long `close` waits, in all, for open requests and running jobs. */
const SHUTDOWN_GRACE_MS = 5000;

const COLLECTIONS = [...ACCESS_COLLECTIONS, JOBS, WAKE_UPS, ...REPOSITORY_COLLECTIONS];

/** The options with their defaults filled in. */
type ResolvedOptions = Omit<DragomanOptions, 'limits'> & { data: string; limits: Limits; log: Logger };

/** Opens the store, loads the features and starts background work. */
export async function createDragoman(options: DragomanOptions = {}): Promise<Dragoman> {
  const { data = './data', log = pino({ level: 'warn' }, process.stderr) } = options;
  const settings = { ...options, data, log, limits: { ...DEFAULT_LIMITS, ...options.limits } };
  const folders = [BUILT_IN_FEATURES, ...(options.features ? [options.features] : [])];
  const features = (await Promise.all(folders.map(loadFeatures))).flat();
  checkFeatures(features);
  const store = await openStore({ data, postgres: options.postgres, mongodb: options.mongodb, server: true, log });
  try {
    return await start(await buildParts(store, features, settings), features, settings);
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** Builds the parts that routes and jobs use, and prepares their collections in the store. */
async function buildParts(store: Store, features: LoadedFeature[], settings: ResolvedOptions): Promise<Parts> {
  const { limits, log } = settings;
  const jobs = new JobQueue(store);
  const services = new Services({
    store,
    log,
    secretKey: await resolveSecretKey(store, settings),
    providers: { ...builtInProviders, ...settings.providers },
    wake: (transaction) => jobs.wake(transaction, SERVICES_CHANGED),
  });
  const dictionaries = new Dictionaries(
    store,
    features.flatMap(({ definitions }) => definitions),
  );
  const interceptors = features.flatMap(({ qname, interceptors = [] }) =>
    interceptors.map((it) => ({ ...it, feature: qname })),
  );
  await store.prepare([
    ...COLLECTIONS,
    ...services.collections,
    ...features.flatMap(({ collections = [] }) => collections),
  ]);
  return {
    store,
    jobs,
    services,
    times: new RequestTimes(),
    sessions: new Sessions(store, services.vault, settings.adminToken),
    projects: new Projects(store, limits, Object.assign({}, ...features.map((it) => it.projectSettings))),
    repositories: new Repositories({ store, jobs, limits, dictionaries, interceptors }),
  };
}

/** Creates the default project and the first admin if they are missing, builds the routes, and starts the worker. */
async function start(parts: Parts, features: LoadedFeature[], settings: ResolvedOptions): Promise<Dragoman> {
  const { data, limits, log, sample, role = 'all' } = settings;
  const { store, jobs, services, sessions, projects, repositories, times } = parts;
  const retention = new Retention({
    ...{ store, jobs, repositories, log, days: settings.retentionDays },
    features: features.map(({ qname, retention }) => ({ ...retention, qname })),
  });
  await projects.create({ title: 'Default' }, SYSTEM.name, DEFAULT_ID);
  const isFirstStart = await createFirstAdmin(store, data, DEFAULT_URL);
  const worker = new Worker({
    store,
    queue: jobs,
    log,
    handlers: featureJobs(features, { repositories, services, log }).set(RETENTION_JOB, retention.run),
  });
  const parameters = features.flatMap((feature) => feature.parameters ?? []);
  const apiRoutes = allRoutes(parts, featureRoutes(features, services), parameters);
  const routes = role === 'worker' ? monitoringRoutes(parts) : apiRoutes;
  const app = createHandler({ ...settings, routes, sessions, repositories, times });
  const handler = app as Middleware;
  const listeners: Listener[] = [];
  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    const deadline = Date.now() + SHUTDOWN_GRACE_MS;
    retention.stop();
    // The worker keeps running until the listeners have closed, as an open request may be waiting for a job.
    await Promise.all(listeners.map((listener) => listener.close(SHUTDOWN_GRACE_MS)));
    await worker.stop(Math.max(0, deadline - Date.now()));
    await services.close();
    await store.close();
  };
  const dragoman: Dragoman = {
    handler,
    ...libraryApi(parts, limits),
    async listen({ host = DEFAULT_ADDRESS.host, port = DEFAULT_ADDRESS.port } = {}) {
      const listener = await listen(handler, { host, port }, log, serverOptionsFor(app));
      listeners.push(listener);
      if (role === 'worker') return listener.url;
      await updateBaseUrl(data, listener.url).catch((error) =>
        log.warn({ cause: messageOf(error) }, 'Cannot update gitana.json'),
      );
      return listener.url;
    },
    signInCode: () => sessions.issueCode(),
    close: () => (closing ??= close()),
  };
  try {
    // Wakes the jobs that wait for a service to be fixed: this start may have the secret key or provider they lacked.
    if (role !== 'api') worker.start([SERVICES_CHANGED]);
    else if (store.exclusive) log.warn({}, 'No job will run: the embedded store has one server, and its role is "api"');
    if (sample && isFirstStart) await addSample(dragoman, apiRoutes);
    if (role !== 'api') await retention.start();
  } catch (error) {
    await worker.stop(0);
    throw error;
  }
  return dragoman;
}
