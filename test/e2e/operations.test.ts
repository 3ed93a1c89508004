import { describe, expect, onTestFinished, test } from 'vitest';
import { B, master, startServer } from '../support/server.ts';
import { startGoogle } from '../support/services/google.ts';
import { testFolder, testStandIn, testStoreOptions } from '../support/store.ts';

async function withGoogle(options?) {
  const [server, google] = await Promise.all([startServer(options), startGoogle()]);
  onTestFinished(google.stop);
  await server.ok('POST', '/descriptors', google.descriptor('mt'));
  return { server, google };
}

async function metrics(server) {
  const lines = (await server.call('GET', '/metrics')).text.split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(/ (?=\S+$)/)).map(([name, value]) => [name, Number(value)]));
}

test('each request has an id, in its reply and in its one line of the log', async () => {
  const { call, logged } = await startServer();
  const requests = [
    ['GET', '/projects/default', 'debug', 200],
    ['POST', `${B}/nodes`, 'info', 200],
    ['GET', `${B}/nodes/absent`, 'info', 404],
    ['GET', '/nowhere', 'info', 404],
    ['GET', '/users/%E0', 'info', 400],
  ];
  for (const [method, path, level, status] of requests) {
    const requestId = (await call(method, `${path}?password=hunter2`)).headers.get('x-request-id');
    expect(logged.filter((line) => line.requestId === requestId)).toMatchObject([{ method, path, level, status }]);
  }
  expect(JSON.stringify(logged)).not.toContain('hunter2');
  const idFor = async (given) =>
    (await call('GET', '/health', undefined, { 'x-request-id': given })).headers.get('x-request-id');
  expect(await idFor('from-the-proxy')).toBe('from-the-proxy');
  expect(await idFor('two words')).toMatch(/^\w+-\d+$/);
});

test('metrics show request times, the queue, characters sent and memory hits', async () => {
  const { server, google } = await withGoogle();
  for (const _ of [1, 2]) await server.create(master({ title: 'Winter is Coming' }));
  expect(await metrics(server)).toMatchObject({
    'dragoman_characters_sent_total{service="mt"}': 16,
    'dragoman_memory_hit_characters_total{service="mt"}': 16,
  });
  google.hold();
  await server.create(master({ title: 'Held' }), '');
  await expect.poll(() => google.requests).toBe(2);
  const figures = await metrics(server);
  const route = 'method="POST",route="/repositories/:repository/branches/:branch/nodes",status="200"';
  expect(figures).toMatchObject({
    [`dragoman_request_duration_seconds_count{${route}}`]: 3,
    [`dragoman_request_duration_seconds_bucket{le="+Inf",${route}}`]: 3,
    'dragoman_jobs{state="RUNNING"}': 1,
    'dragoman_jobs{state="ERROR"}': 0,
    dragoman_store_up: 1,
  });
  expect(figures['dragoman_oldest_job_age_seconds{state="RUNNING"}']).toBeGreaterThan(0);
  google.release();
});

describe('CORS', () => {
  const allowed = async ({ call }, method, origin) =>
    (
      await call(method, `${B}/nodes/absent`, undefined, { origin, 'access-control-request-method': 'PUT' })
    ).headers.get('access-control-allow-origin');

  test('is off unless origins are given', async () => {
    expect(await allowed(await startServer(), 'GET', 'https://app.example')).toBeNull();
  });

  test('admits the given origins only, to preflights and refusals too', async () => {
    const server = await startServer({ corsOrigins: ['https://App.example:443/'] });
    for (const method of ['OPTIONS', 'GET']) {
      expect(await allowed(server, method, 'https://app.example')).toBe('https://app.example');
      expect(await allowed(server, method, 'https://app.example.org')).toBeNull();
    }
  });

  test.each(['app.example', 'localhost:3000', 'https://app.example/path', 'https://*.example'])(
    'refuses %s',
    async (origin) => {
      await expect(startServer({ corsOrigins: [origin] })).rejects.toThrow('is no origin');
    },
  );
});

test('a restart with the wrong secret key says so, and one with the right key resumes the work', async () => {
  const { server } = await withGoogle();
  await server.dragoman.close();
  const wrong = await startServer({ ...server.options, secretKey: 'another key', newSecretKey: true });
  const node = await wrong.create(master({ title: 'Hello' }));
  expect(await wrong.status(node)).toMatchObject([
    { state: 'failed', problems: [{ message: expect.stringContaining('another secret key') }] },
  ]);
  await wrong.dragoman.close();
  const right = await startServer({ ...server.options, newSecretKey: true });
  await expect.poll(() => right.read(node, 'es')).toMatchObject({ title: 'HELLO' });
  expect(server.logged.filter(({ level }) => level === 'error')).toMatchObject([
    { services: ['mt'], message: expect.stringContaining('Wrong secret key') },
  ]);
});

describe.runIf(process.env.TEST_STORE !== 'sqlite')('servers that share a database', () => {
  test('an api server leaves jobs to a worker, which answers only for its health', async () => {
    const store = await testStoreOptions();
    const { server: api, google } = await withGoogle({ ...store, role: 'api' });
    const node = await api.create(master({ title: 'Hello' }), '');
    const worker = await startServer({ ...store, role: 'worker' });
    await expect.poll(() => api.read(node, 'es')).toMatchObject({ title: 'HELLO' });
    const sent = 'dragoman_characters_sent_total{service="mt"}';
    expect([(await metrics(api))[sent], (await metrics(worker))[sent], google.requests]).toEqual([undefined, 5, 1]);
    expect([
      (await worker.call('GET', '/health')).status,
      (await worker.call('GET', '/projects/default')).status,
    ]).toEqual([200, 404]);
  });

  test('must share the secret key, until a lost one is replaced', async () => {
    const first = { ...(await testStoreOptions()), secretKey: undefined };
    const second = { ...first, data: testFolder() };
    expect((await startServer(first)).logged).toMatchObject([
      { level: 'warn', message: expect.stringContaining('DRAGOMAN_SECRET_KEY') },
    ]);
    await expect(startServer(second)).rejects.toThrow('Wrong secret key');
    await startServer({ ...second, newSecretKey: true });
    await startServer(second);
    await expect(startServer(first)).rejects.toThrow('Wrong secret key');
  });

  test('are alive but not ready while it is away, and recover by themselves', async () => {
    const database = await testStandIn();
    const server = await startServer({ data: testFolder(), mongodb: `${database.url}&serverSelectionTimeoutMS=1500` });
    database.cut();
    const [ready, alive, write, figures] = await Promise.all([
      server.call('GET', '/health'),
      server.call('GET', '/health/live'),
      server.call('POST', `${B}/nodes`, {}),
      metrics(server),
    ]);
    expect([ready.status, alive.status, write.status, figures.dragoman_store_up]).toEqual([503, 200, 503, 0]);
    expect(write.headers.get('retry-after')).toBe('5');
    expect(server.logged).toContainEqual(
      expect.objectContaining({ level: 'error', status: 503, message: expect.stringContaining('MongoDB') }),
    );
    database.restore();
    await expect.poll(async () => (await server.call('POST', `${B}/nodes`, {})).status).toBe(200);
  });
});
