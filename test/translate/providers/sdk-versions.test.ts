import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

// The section "SDK versions" of docs/internals/extending.md gives the reasons.
const PINNED = ['@aws-sdk/client-translate', '@google-cloud/translate', 'deepl-node'];

const readJson = (file: string) => JSON.parse(readFileSync(file, 'utf8'));

test.each(PINNED)('%s is pinned to the version that the tests run against', (name) => {
  expect(readJson('package.json').dependencies[name]).toBe(readJson(`node_modules/${name}/package.json`).version);
});

test("the locked packages of Amazon's SDK all support Node 20", () => {
  const { packages } = readJson('package-lock.json');
  const paths = Object.keys(packages).filter((path) => /node_modules\/@(aws|aws-sdk|smithy)\/[^/]+$/.test(path));
  const lowestNode = (path: string) => Number(/\d+/.exec(packages[path].engines?.node ?? '0')?.[0]);
  expect(paths).toContain('node_modules/@aws-sdk/core');
  expect(paths.filter((path) => lowestNode(path) > 20)).toEqual([]);
});
