import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { defineConfig, type TestUserConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));

const ALL = 'test/**/*.test.ts';
const STORE_CONTRACT = 'test/store/contract/**/*.test.ts';
const END_TO_END = 'test/e2e/**/*.test.ts';
const POSTGRES_ONLY = 'test/store/postgres/**/*.test.ts';
const MONGODB_ONLY = 'test/store/mongodb/**/*.test.ts';
const LIVE = 'test/live/**/*.test.ts';
const CLUSTER = 'test/e2e/cluster.test.ts';

/** Slow, as they start many other processes. Those outside `test/integration/` lie beside the helpers that they share. */
const INTEGRATION = [
  'test/integration/**/*.test.ts',
  'test/cli/{apply,archive,serve}.test.ts',
  'test/docs/examples.test.ts',
  'test/driver/upstream.test.ts',
];

/** Starts a throw-away server, and for the project `pgbouncer` a pooler in front of it. */
const POSTGRES = ['test/support/postgres/global-setup.ts'];

/** A module mock lasts as long as its process, so a file that has one cannot share a process with others. */
const withModuleMocks = globSync(ALL, { cwd: root }).filter((file) =>
  /\bvi\.(mock|doMock)\(/.test(readFileSync(root + file, 'utf8')),
);

/** `store` tells test/support/store.ts which kind of store to hand out. */
function project(name: string, store: string, options: TestUserConfig) {
  return { extends: true as const, test: { name, env: { TEST_STORE: store }, ...options } };
}

const localProjects = [
  project('sqlite', 'sqlite', {
    include: [ALL],
    exclude: [...withModuleMocks, POSTGRES_ONLY, MONGODB_ONLY, LIVE, ...INTEGRATION],
  }),
  project('sqlite-isolated', 'sqlite', { include: withModuleMocks, isolate: true }),
  project('mongodb-stand-in-contract', 'mongodb-stand-in', { include: [STORE_CONTRACT] }),
  project('mongodb-stand-in', 'mongodb-stand-in', { include: [END_TO_END] }),
  project('postgres', 'postgres', { include: [STORE_CONTRACT, POSTGRES_ONLY, END_TO_END], globalSetup: POSTGRES }),
  project('pgbouncer', 'postgres', { include: [STORE_CONTRACT, CLUSTER], globalSetup: POSTGRES }),
  project('live', 'sqlite', { include: [LIVE] }),
  project('integration', 'sqlite', {
    include: INTEGRATION,
    isolate: true,
    testTimeout: 300_000,
    hookTimeout: 300_000,
  }),
];

const realMongodb = project('mongodb', 'mongodb', {
  include: [STORE_CONTRACT, MONGODB_ONLY, END_TO_END],
  globalSetup: ['test/support/mongodb/global-setup.ts'],
});

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^dragoman-cms\/(feature|translation)$/, replacement: `${root}src/$1.ts` },
      { find: /^dragoman-cms\/features\/(.+)$/, replacement: `${root}features/$1/api.ts` },
    ],
  },
  test: {
    projects: mode === 'mongodb' ? [realMongodb] : localProjects,
    // Loading libraries costs more than most test files do, so files share a process. See the setup file.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    // Keeps compiled TypeScript between runs.
    experimental: { fsModuleCache: true, fsModuleCachePath: `${root}.cache/vitest` },
    // Tests mostly wait for servers, so the usual spare core would only halve the speed of a small machine.
    maxWorkers: availableParallelism(),
    // These only end a test that hangs. The longest take a minute on a real database and a busy machine.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    expect: { poll: { timeout: 120_000, interval: 25 } },
  },
}));
