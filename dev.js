/**
 * `npm run dev`: serves the sample, restarts the server when its source changes, and reloads open pages when the
 * console's source does. Arguments are passed on to `dragoman serve`.
 *
 * The server itself serves the rebuilt console, so the production Content-Security-Policy is in force.
 */
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { watch } from 'rolldown';
import { build } from 'vite';
import { bundleOptions } from './bundle.js';

/** Runs in the browser: reloads the page once the console has been built anew. */
function reloadOnRebuild() {
  let loadedBuild;
  setInterval(async () => {
    const reply = await fetch('./assets/build-id.txt').catch(() => undefined);
    if (!reply?.ok) return;
    const latestBuild = await reply.text();
    loadedBuild ||= latestBuild;
    if (latestBuild && latestBuild !== loadedBuild) location.reload();
  }, 500);
}

/** The script is a file of its own, because the policy forbids inline scripts. */
const liveReload = {
  name: 'live-reload',
  transformIndexHtml: () => [{ tag: 'script', attrs: { src: './assets/live-reload.js' }, injectTo: 'head' }],
  writeBundle({ dir }) {
    writeFileSync(join(dir, 'assets/live-reload.js'), `(${reloadOnRebuild})();`);
    writeFileSync(join(dir, 'assets/build-id.txt'), randomUUID());
    console.log('The console is built');
  },
};

/** The running server, if any: its process and a promise of its exit. */
let server;

async function stopServer() {
  server?.child.kill();
  await server?.exited;
}

/** The old server must have gone first, as it holds the port and the data folder. */
async function restartServer() {
  await stopServer();
  const args = ['--enable-source-maps', 'dist/src/cli/main.js', 'serve', '--sample', ...process.argv.slice(2)];
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  server = { child, exited: once(child, 'exit') };
}

// Cleaning `dist` would delete the console.
const serverBuild = watch({ ...bundleOptions, output: { ...bundleOptions.output, cleanDir: false, sourcemap: true } });
let restarts = Promise.resolve();
serverBuild.on('event', (event) => {
  if (event.code === 'ERROR') console.error(event.error.message);
  if (event.code === 'BUNDLE_END') restarts = restarts.then(restartServer);
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => {
    restarts = restarts.then(stopServer).then(() => process.exit());
  });
}

// Keeping the old files lets open pages work while the next build is under way.
await build({ root: 'src/console', plugins: [liveReload], build: { watch: {}, minify: false, emptyOutDir: false } });
