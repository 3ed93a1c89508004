import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';

test.each([
  ['index', []],
  ['react', ['react']],
  ['solid', ['solid-js', 'solid-js/web']],
])('the built runtime/%s.js imports only its framework, and is under 10 KB gzipped', async (name, framework) => {
  const input = join(import.meta.dirname, `../../dist/src/runtime/${name}.js`);
  const bundle = await rolldown({ input, platform: 'browser', external: /^[^./]/ });
  const [{ code, imports }] = (await bundle.generate({ minify: true })).output;
  expect(imports.toSorted()).toEqual(framework);
  expect(gzipSync(code).length).toBeLessThan(10_000);
});
