/** Bundles our own modules, as Node takes long to load hundreds. Libraries stay packages, so that they can be updated. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'rolldown';
import { globSync } from 'tinyglobby';

const entries = [
  ...['index', 'feature', 'translation', 'vite', 'client/index', 'cli/main'].map((name) => `src/${name}.ts`),
  // The programs of worker threads, which `imports` in package.json names.
  ...['src/store/sqlite/writer-main.ts', 'src/translate/offload/worker-main.ts'],
  ...globSync('src/runtime/{index,react,solid}.ts'),
  // `virtual:dragoman` imports this one by its path.
  'src/runtime/locale.ts',
  ...globSync('features/*/{index,api}.ts'),
];

const copyDefinitions = {
  name: 'copy-definitions',
  buildStart() {
    for (const fileName of globSync('features/*/*.json')) {
      this.addWatchFile(resolve(fileName));
      this.emitFile({ type: 'asset', fileName, source: readFileSync(fileName) });
    }
  },
};

/** Exported for dev.js, which goes on rebuilding after the build that importing this module makes. */
export const bundleOptions = {
  input: Object.fromEntries(entries.map((file) => [file.replace(/\.ts$/, ''), file])),
  platform: 'node',
  external: (name, _importer, isResolved) => !isResolved && !/^(\.|src\/|features\/|dragoman-cms\/)/.test(name),
  plugins: [copyDefinitions],
  // Chunks lie as deep as `src/app/load-features.ts`, which finds the built-in features from where it is.
  output: { dir: 'dist', cleanDir: true, chunkFileNames: 'src/chunks/[name]-[hash].js' },
};

await build(bundleOptions);
