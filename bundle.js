/** Bundles our own modules, as Node takes long to load hundreds. Libraries stay packages, so that they can be updated. */
import { readFileSync } from 'node:fs';
import { build } from 'rolldown';
import { globSync } from 'tinyglobby';

const entries = [
  ...['index', 'feature', 'translation', 'vite', 'cli/main', 'store/sqlite/writer-main'].map(
    (name) => `src/${name}.ts`,
  ),
  ...globSync('features/*/{index,api}.ts'),
];

const copyDefinitions = {
  name: 'copy-definitions',
  generateBundle() {
    for (const fileName of globSync('features/*/*.json')) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(fileName) });
    }
  },
};

await build({
  input: Object.fromEntries(entries.map((file) => [file.replace(/\.ts$/, ''), file])),
  platform: 'node',
  external: (name, _importer, isResolved) => !isResolved && !/^(\.|src\/|features\/|dragoman-cms\/)/.test(name),
  plugins: [copyDefinitions],
  // Chunks lie as deep as `src/app/load-features.ts`, which finds the built-in features from where it is.
  output: { dir: 'dist', cleanDir: true, chunkFileNames: 'src/chunks/[name]-[hash].js' },
});
