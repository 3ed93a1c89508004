/** Throw-away PostgreSQL and PgBouncer servers on loopback. Plain JavaScript, because the benchmarks use it too. */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from '../free-port.js';

const USER = 'dragoman';
const DEBIAN_VERSIONS = '/usr/lib/postgresql';

/** The full path of a server program. Debian keeps them off PATH. */
export function findServerProgram(name) {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort((a, b) => b - a) : [];
  const folders = [
    ...versions.map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
    ...(process.env.PATH ?? '').split(delimiter),
    '/usr/sbin',
  ];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

function program(name) {
  const path = findServerProgram(name);
  if (!path) throw new Error(`${name} is not installed; on Debian: apt-get install postgresql pgbouncer`);
  return path;
}

/** A new folder, and the options to run a program in it. The servers refuse to run as root, so root runs them as nobody. */
function newSpawnOptions() {
  const cwd = mkdtempSync(join(tmpdir(), 'dragoman-postgres-'));
  if (process.getuid?.() !== 0) return { cwd };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  chownSync(cwd, uid, gid);
  return { cwd, uid, gid };
}

/** Runs SQL on a connection of its own, and resolves to the rows of the last statement. */
export async function runSql(url, text) {
  const client = new pg.Client({ connectionString: url }).on('error', () => {});
  await client.connect();
  try {
    return [await client.query(text)].flat().at(-1).rows;
  } finally {
    await client.end();
  }
}

/** A server process that can be stopped and started again. `close` ends it at once and removes its folder. */
function service(name, args, spawnOptions, port, killSignal) {
  const url = `postgres://${USER}@127.0.0.1:${port}/postgres`;
  let running;
  const kill = () => running?.child.kill(killSignal);
  process.once('exit', kill);
  const server = {
    url,
    port,
    log: '',
    sql: (text) => runSql(url, text),
    async start() {
      const child = spawn(program(name), args, { ...spawnOptions, stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (text) => (server.log = (server.log + text).slice(-200_000)));
      running = { child, ended: once(child, 'exit') };
      while (!(await server.sql('SELECT').catch(() => undefined))) {
        if (child.exitCode !== null) throw new Error(`${name} did not start: ${server.log}`);
        await sleep(50);
      }
      return server;
    },
    /** For PostgreSQL, SIGINT is a clean shutdown, and SIGQUIT is like a crash. */
    async stop(signal = killSignal) {
      running.child.kill(signal);
      await running.ended;
    },
    async close() {
      process.off('exit', kill);
      await server.stop();
      rmSync(spawnOptions.cwd, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  return server;
}

/** Starts a new server, or with `standbyOf` a streaming standby of another. `settings` go into postgresql.conf. */
export async function startPostgres({ settings = {}, standbyOf } = {}) {
  const [spawnOptions, port] = [newSpawnOptions(), await freePort()];
  const data = join(spawnOptions.cwd, 'data');
  const [command, ...args] = standbyOf
    ? ['pg_basebackup', '--dbname', standbyOf.url, '--write-recovery-conf', '--checkpoint=fast']
    : ['initdb', '--username', USER, '--auth=trust', '--encoding=UTF8', '--locale=C'];
  await promisify(execFile)(program(command), [...args, '--no-sync', '--pgdata', data], spawnOptions);
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', ...settings };
  const lines = Object.entries(all).map(([name, value]) => `${name} = '${value}'\n`);
  appendFileSync(join(data, 'postgresql.conf'), lines.join(''));
  return service('postgres', ['-D', data], spawnOptions, port, 'SIGQUIT').start();
}

/** Starts PgBouncer in transaction mode, in front of a server. */
export async function startPgBouncer(server) {
  const [spawnOptions, port] = [newSpawnOptions(), await freePort()];
  const lines = [
    '[databases]',
    `* = host=127.0.0.1 port=${server.port} user=${USER}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'max_client_conn = 1000',
    'server_round_robin = 1',
  ];
  writeFileSync(join(spawnOptions.cwd, 'pgbouncer.ini'), lines.join('\n'), { mode: 0o644 });
  return service('pgbouncer', ['pgbouncer.ini'], spawnOptions, port, 'SIGKILL').start();
}

/** The URL of a new, empty store in the database at `url`, and how to remove it. */
export function newSchema(url) {
  const schema = `dragoman_test_${randomUUID().replaceAll('-', '')}`;
  return {
    schema,
    url: `${url}${url.includes('?') ? '&' : '?'}schema=${schema}`,
    drop: () => runSql(url, `DROP SCHEMA IF EXISTS ${schema} CASCADE`),
  };
}
