import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = resolve(import.meta.dirname, '..');

/** From the top down, as in docs/internals/architecture.md. A part imports only from rows below its own. */
const ROWS = [
  ['cli', 'vite'],
  ['index'],
  ['app'],
  ['features'],
  ['translation'],
  ['feature'],
  ['http', 'files'],
  ['services', 'access'],
  ['repository'],
  ['jobs', 'translate'],
  ['store'],
  ['base'],
  ['shared', 'runtime', 'client'],
];

/** Parts that a part must not know, although they are below it. */
const STRANGERS = {
  services: ['repository'],
  repository: ['translate'],
  translate: ['store'],
  files: ['services', 'repository', 'jobs', 'store'],
};

const files = ['src', 'features'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => join(folder, file)),
);
const sources = new Map(files.map((file) => [file, readFileSync(join(ROOT, file), 'utf8')]));

const imports = files.flatMap((from) =>
  [...sources.get(from).matchAll(/^(?:import|export) [^;'`(]*?from '([^']+)'|import\('([^']+)'\)/gm)].flatMap(
    ([, fixed, lazy]) => {
      const name = fixed ?? lazy;
      if (name.startsWith('dragoman-cms/features/'))
        return { from, to: `features/${name.split('/')[2]}/api.ts`, isPublic: true };
      if (/^dragoman-cms\/\w+$/.test(name)) return { from, to: `src/${name.split('/')[1]}.ts`, isPublic: true };
      return name.startsWith('.') ? { from, to: relative(ROOT, resolve(ROOT, dirname(from), name)) } : [];
    },
  ),
);

const partOf = (file) => (file.startsWith('features/') ? 'features' : file.split(/[/.]/)[1]);
const rowOf = (file) => ROWS.findIndex((row) => row.includes(partOf(file)));
const folderOf = (file) => file.split('/').slice(0, 2).join('/');

const isFeatureApi = (file) => /^(src\/(feature|translation)|features\/[^/]+\/api)\.ts$/.test(file);

function isAllowed({ from, to, isPublic }) {
  if (partOf(from) === 'features') return folderOf(from) === folderOf(to) || (isPublic && isFeatureApi(to));
  if (partOf(from) === partOf(to)) return true;
  if (partOf(from) === 'console') return partOf(to) === 'shared';
  return (
    rowOf(from) >= 0 &&
    rowOf(to) > rowOf(from) &&
    partOf(to) !== 'features' &&
    !STRANGERS[partOf(from)]?.includes(partOf(to))
  );
}

test('a folder imports only from the rows below it, and a feature only from the feature API', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  expect(imports.filter((it) => !isAllowed(it)).map(({ from, to }) => `${from} → ${to}`)).toEqual([]);
});

test('code that runs in the browser imports no module of Node', () => {
  const inBrowser = files.filter((file) => ['shared', 'console', 'runtime', 'client'].includes(partOf(file)));
  expect(inBrowser.filter((file) => /['"]node:/.test(sources.get(file)))).toEqual([]);
});

test('no module imports itself by way of others, not even for a type', () => {
  const done = new Set();
  const cycles = [];
  const visit = (file, way) => {
    if (way.includes(file)) return cycles.push([...way.slice(way.indexOf(file)), file].join(' → '));
    if (done.has(file)) return;
    done.add(file);
    for (const { from, to } of imports) if (from === file) visit(to, [...way, file]);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

test('the engine names no feature', () => {
  const engine = files.filter(
    (file) => rowOf(file) >= ROWS.findIndex((row) => row.includes('index')) && partOf(file) !== 'features',
  );
  expect(engine.filter((file) => /['"`.]f:[a-z]/.test(sources.get(file)))).toEqual([]);
});
