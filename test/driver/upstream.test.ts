import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { startServer } from '../support/server.ts';
import { driverConfig } from './support.ts';

const FILES = [
  'repository/repository10',
  ...[10, 11, 12, 13, 14].map((number) => `node/node${number}`),
  'traverse/traverse1',
  'release/release10',
  'attachment/attachment10',
  'graphql/graphql1',
  ...[10, 20, 30, 40].map((number) => `connect/connect${number}`),
  ...[1, 2, 3].map((number) => `custom/custom-storage${number}`),
  // These replace the driver's session class for good, so they come last.
  'utility/utility1',
  ...[1, 2, 3].flatMap((number) => [`general/sleep${number}`, `custom/custom-session${number}`]),
];

const server = await startServer();
const results = [];

beforeAll(async () => {
  const cwd = server.options.data;
  // utility1 starts from an application, which has the id of its project.
  writeFileSync(join(cwd, 'gitana.json'), JSON.stringify({ ...driverConfig(server), application: 'default' }));
  writeFileSync(join(cwd, 'cloudcms.png'), randomBytes(100_000));
  const mocha = createRequire(import.meta.url).resolve('mocha/bin/mocha.js');
  const spec = fileURLToPath(new URL('upstream.cjs', import.meta.url));
  const args = [mocha, '--exit', '--timeout=50000', '--reporter=json', '--reporter-option=output=report.json', spec];
  const env = { ...process.env, DRIVER_TESTS: FILES.join(',') };
  const stderr = await new Promise((resolve) =>
    execFile(process.execPath, args, { cwd, env }, (_, __, text) => resolve(text)),
  );
  try {
    results.push(...JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')).tests);
  } catch {
    throw new Error(`Mocha wrote no report: ${stderr}`);
  }
}, 180_000);

// Each file has one test, and they ran in order.
test.each(FILES.map((file, at) => [basename(file), at]))("the driver's own %s passes", (_, at) => {
  expect(results).toHaveLength(FILES.length);
  expect(results[at]).toHaveProperty('duration');
  expect(results[at].err).toEqual({});
});
