import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  logLevel: 'warn',
  build: {
    outDir: '../../dist/console',
    emptyOutDir: true,
    target: ['chrome123', 'firefox128', 'safari17.5'],
    // The Content-Security-Policy admits no data: URL.
    assetsInlineLimit: 0,
    license: { fileName: 'assets/licenses.txt' },
  },
});
