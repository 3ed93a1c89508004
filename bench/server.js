/** Runs the built `dragoman serve` as a process of its own, and calls it over kept-alive connections. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { COPIED, LOCALES } from './content.js';

export const B = '/repositories/default/branches/master';
const TOKEN = 'bench-admin-token-0123456789abcdef';
const SECRET_KEY = 'bench-secret-key-0123456789abcdef';
/** A fixed pool, as a reverse proxy keeps. */
export const CONNECTIONS = 32;
const agent = new Agent({ keepAlive: true, maxSockets: CONNECTIONS, scheduling: 'fifo' });

/** Resolves to the reply's bytes, unparsed, so that a measurement is of the server. */
export function send(url, method, path, body, headers = { authorization: `Bearer ${TOKEN}` }) {
  return new Promise((resolve, reject) => {
    const sending = request(url + path, { method, agent, headers }, (reply) => {
      const chunks = [];
      reply
        .on('data', (chunk) => chunks.push(chunk))
        .on('end', () => {
          const bytes = Buffer.concat(chunks);
          if (reply.statusCode === 200) resolve(bytes);
          else reject(new Error(`${method} ${path}: ${reply.statusCode} ${bytes}`));
        });
    });
    sending.on('error', reject).end(body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
}

/** Starts a Node program that prints its address. */
export async function startProgram(args, env = {}) {
  const started = performance.now();
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  process.once('exit', () => child.kill('SIGKILL'));
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('The server ended'))),
  ]);
  const [url] = /http:\/\/[\d.:]+/.exec(line);
  return {
    url,
    pid: child.pid,
    /** A `GET` with no token. */
    visit: (path) => send(url, 'GET', path, undefined, {}),
    startMs: performance.now() - started,
    residentMb: async () =>
      Number((await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(child.pid)])).stdout) / 1024,
    stop: () => child.kill() && exited,
  };
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dragoman-bench-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** `build` is the folder of a built checkout, by default this one. */
export async function startDragoman(
  data = scratchFolder(),
  { flags = [], build = join(import.meta.dirname, '..') } = {},
) {
  const main = join(build, 'dist/src/cli/main.js');
  const args = [main, 'serve', '--port', '0', '--data', data, '--log-level', 'warn', ...flags];
  const server = await startProgram(args, { DRAGOMAN_ADMIN_TOKEN: TOKEN, DRAGOMAN_SECRET_KEY: SECRET_KEY });
  const call = async (...args) => JSON.parse(await send(server.url, ...args));
  const busyJobs = async () =>
    (await call('POST', '/jobs/query?limit=0', { state: { $in: ['WAITING', 'RUNNING'] } })).total_rows;
  async function idle() {
    while ((await busyJobs()) > 0) await sleep(10);
  }
  return { ...server, data, call, busyJobs, idle, send: (...args) => send(server.url, ...args) };
}

/** A server on which each `bench:article` is translated by the service, and has the further `features`. */
export async function startTranslating(descriptor, locales = LOCALES, { features, ...options } = {}) {
  const server = await startDragoman(scratchFolder(), options);
  await server.call('POST', '/descriptors', descriptor);
  // As anyone does who adds a service. It loads the SDK, which the peer has done before its clock starts.
  await server.call('POST', '/descriptors/mt/test');
  await server.call('PUT', '/projects/default', { locales });
  await server.call('POST', `${B}/nodes`, {
    _type: 'd:type',
    _qname: 'bench:article',
    properties: { body: { type: 'string', format: 'html' }, slug: { type: 'string', indexed: true } },
    mandatoryFeatures: {
      'f:multilingual': {},
      'f:locale': { locale: 'en' },
      'f:auto-translate': { service: 'mt', excludePaths: COPIED },
      ...features,
    },
  });
  return { ...server, create: (article) => server.call('POST', `${B}/nodes`, { _type: 'bench:article', ...article }) };
}
