import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { DragomanError, hasCode, messageOf } from '../base/errors.ts';
import type { List } from '../store/list.ts';
import { databaseFlag, flag, noDataError, type StoreFlags, secretSetting, withStoreFlags } from './flags.ts';

export type ConnectFlags = StoreFlags & { url?: string; features?: string; repository: string };

/** A client of the REST API, for commands that work on content. */
export interface ApiClient {
  /** The path of the repository's branch. */
  readonly branch: string;
  /** Sends a `Uint8Array` as it is and any other body as JSON. An error reply is thrown as a `DragomanError`. */
  send(method: string, path: string, body?: unknown): Promise<Response>;
  /** Like `send`, and parses the reply as JSON. */
  call<T>(method: string, path: string, body?: unknown): Promise<T>;
}

type TemporaryServer = { url: string; token: string; close(): Promise<void> };

/** Adds the flags that `withApi` reads. */
export function withConnectFlags(command: Command): Command {
  return withStoreFlags(command)
    .addOption(flag('--url <url>', 'use this server, with the token in DRAGOMAN_TOKEN, instead of --data'))
    .addOption(flag('--features <folder>', 'the features that the server is started with'))
    .addOption(flag('--repository <id>', 'the repository to work on').default('default'));
}

/**
 * Runs `work` against the server at `--url`, or else the server already running on the data folder, or else a
 * temporary one in this process. A missing data folder is an error unless `mayCreate` is set.
 */
export async function withApi<T>(
  flags: ConnectFlags,
  work: (api: ApiClient) => Promise<T>,
  { mayCreate = false } = {},
): Promise<T> {
  const token = secretSetting('TOKEN') ?? secretSetting('ADMIN_TOKEN');
  if (flags.url) return work(createApiClient(flags.url, token ?? throwMissingToken(), flags));
  if (!mayCreate && !databaseFlag(flags) && !existsSync(flags.data)) throw noDataError(flags);
  let temporary: TemporaryServer;
  try {
    temporary = await startTemporaryServer(flags);
  } catch (error) {
    if (!hasCode(error, 'conflict')) throw error;
    return work(await connectToRunningServer(flags, token, error));
  }
  return work(createApiClient(temporary.url, temporary.token, flags)).finally(temporary.close);
}

/** Reads every page of a list route. */
export async function allRows<T>(api: ApiClient, path: string): Promise<T[]> {
  const rows: T[] = [];
  for (;;) {
    const page = await api.call<List<T>>('GET', `${path}?limit=-1&skip=${rows.length}`);
    if (rows.push(...page.rows) >= page.total_rows || page.size === 0) return rows;
  }
}

/** Connects to the server that has locked the data folder, using the URL and admin token that it wrote there. */
async function connectToRunningServer(
  flags: ConnectFlags,
  token: string | undefined,
  inUse: Error,
): Promise<ApiClient> {
  const { credentialFiles, readDriverFile } = await import('../access/credential-files.ts');
  const baseURL = databaseFlag(flags) ? undefined : (await readDriverFile(flags.data))?.baseURL;
  if (!baseURL) throw new DragomanError('conflict', `${inUse.message}. To work through a running server, give --url`);
  token ??= (await readFile(credentialFiles(flags.data).token, 'utf8').catch(throwMissingToken)).trim();
  return createApiClient(baseURL, token, flags);
}

async function startTemporaryServer({ data, postgres, mongodb, features }: ConnectFlags): Promise<TemporaryServer> {
  const [{ createDragoman }, { listen }, { randomSecret }, { pino }] = await Promise.all([
    import('../app.ts'),
    import('../http/listen.ts'),
    import('../access/passwords.ts'),
    import('pino'),
  ]);
  const [token, log] = [randomSecret(), pino({ level: 'warn' }, process.stderr)];
  const secretKey = secretSetting('SECRET_KEY');
  const dragoman = await createDragoman({ data, postgres, mongodb, features, secretKey, adminToken: token, log });
  const listener = await listen(dragoman.handler, { host: '127.0.0.1', port: 0 }, log);
  return { url: listener.url, token, close: () => listener.close(0).then(dragoman.close) };
}

function createApiClient(url: string, token: string, { repository }: ConnectFlags): ApiClient {
  async function send(method: string, path: string, body?: unknown): Promise<Response> {
    const reply = await fetch(url.replace(/\/$/, '') + path, {
      method,
      headers: { authorization: `Bearer ${token}` },
      body: body === undefined || body instanceof Uint8Array ? body : JSON.stringify(body),
    }).catch((error) => {
      throw new DragomanError(
        'unavailable',
        `Cannot reach the server: ${error.cause ? messageOf(error.cause) : 'check --url and the token'}`,
      );
    });
    if (reply.ok) return reply;
    const refusal = (await reply.json().catch(() => ({}))) as Partial<DragomanError>;
    throw new DragomanError(
      refusal.code ?? 'unavailable',
      refusal.message ?? `The server answered ${reply.status}`,
      refusal,
    );
  }
  return {
    branch: `/repositories/${encodeURIComponent(repository)}/branches/master`,
    send,
    async call<T>(method: string, path: string, body?: unknown): Promise<T> {
      const reply = await send(method, path, body);
      return (await reply.json().catch(() => {
        throw new DragomanError('unavailable', 'The answer was cut off, or is no JSON; check --url');
      })) as T;
    },
  };
}

function throwMissingToken(): never {
  throw new DragomanError('unauthorized', 'Set DRAGOMAN_TOKEN to an API token');
}
