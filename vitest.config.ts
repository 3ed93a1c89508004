import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));
const onEveryStore = ['test/store/contract/**/*.test.ts', 'test/e2e/**/*.test.ts'];

/** `TEST_STORE` tells test/support/store.ts which store to hand out. */
function project(name: string, include: string[], globalSetup: string[] = []) {
  return { extends: true as const, test: { name, include, globalSetup, env: { TEST_STORE: name } } };
}

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^dragoman-cms\/(feature|translation)$/, replacement: `${root}src/$1.ts` },
      { find: /^dragoman-cms\/features\/(.+)$/, replacement: `${root}features/$1/api.ts` },
    ],
  },
  test: {
    projects:
      mode === 'mongodb'
        ? [project('mongodb', onEveryStore, ['test/support/mongodb/replica-set.ts'])]
        : [project('sqlite', ['test/**/*.test.ts']), project('mongodb-stand-in', onEveryStore)],
    // Tests mostly wait for servers, so the usual spare core would only halve the speed of a small machine.
    maxWorkers: availableParallelism(),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
  },
}));
