import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { client, TOKEN } from './server.ts';

const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));
const children = new Set();

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
});

/** Starts the built `dragoman` command, with none of the caller's `DRAGOMAN_` settings. */
export function spawnCommand(args, { env = {}, cwd = undefined } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('DRAGOMAN_'));
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  children.add(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Runs the command to its end: `{code, stdout, stderr}`. */
export function runCommand(args, options?) {
  const { child, ended } = spawnCommand(args, options);
  child.stdin.end(options?.input);
  return ended;
}

export function storeArgs({ data, postgres, mongodb }) {
  return ['--data', data, ...(postgres ? ['--postgres', postgres] : []), ...(mongodb ? ['--mongodb', mongodb] : [])];
}

/** `dragoman serve` as a process of its own, on the store of `testStoreOptions()` and a free port. */
export async function spawnServer(store, args = [], env = {}) {
  const settings = { DRAGOMAN_ADMIN_TOKEN: TOKEN, DRAGOMAN_SECRET_KEY: 'test-secret-key-0123456789abcdef', ...env };
  const started = spawnCommand(['serve', '--port', '0', ...storeArgs(store), ...args], { env: settings });
  const url = await new Promise((resolve, reject) => {
    started.child.stdout.on('data', () => {
      const [address] = /http:\/\/[\d.:]+/.exec(started.output.stdout) ?? [];
      if (address) resolve(address);
    });
    started.ended.then(({ stderr }) => reject(new Error(`The server ended: ${stderr}`)));
  });
  const stop = (signal = 'SIGTERM') => started.child.kill(signal) && started.ended;
  return { ...client(url), ...started, stop };
}
