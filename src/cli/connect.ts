import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { DragomanError, hasCode, messageOf } from '../base/errors.ts';
import { flag, noData, type StoreFlags, secretSetting, withStoreFlags } from './flags.ts';

export type ConnectFlags = StoreFlags & { url?: string; features?: string; repository: string };

/** The REST API, for a command that works on content. */
export interface Api {
  /** The path of the repository's branch. */
  readonly branch: string;
  /** Sends bytes as they are and anything else as JSON. A refusal is thrown as the server's `DragomanError`. */
  send(method: string, path: string, body?: unknown): Promise<Response>;
  call<T>(method: string, path: string, body?: unknown): Promise<T>;
}

type OwnServer = { url: string; token: string; close(): Promise<void> };

export function withConnectFlags(command: Command): Command {
  return withStoreFlags(command)
    .addOption(flag('--url <url>', 'use this server, with the token in DRAGOMAN_TOKEN, instead of --data'))
    .addOption(flag('--features <folder>', 'the features that the server is started with'))
    .addOption(flag('--repository <id>', 'the repository to work on').default('default'));
}

/** Works through the server at `--url`, else the one that runs on the data folder, else one started for the purpose. */
export async function withApi<T>(
  flags: ConnectFlags,
  work: (api: Api) => Promise<T>,
  { mayCreate = false } = {},
): Promise<T> {
  const token = secretSetting('TOKEN') ?? secretSetting('ADMIN_TOKEN');
  if (flags.url) return work(apiAt(flags.url, token ?? needToken(), flags));
  if (!mayCreate && !flags.mongodb && !existsSync(flags.data)) throw noData(flags);
  let own: OwnServer;
  try {
    own = await startOwnServer(flags);
  } catch (error) {
    if (!hasCode(error, 'conflict')) throw error;
    return work(await runningApi(flags, token, error));
  }
  return work(apiAt(own.url, own.token, flags)).finally(own.close);
}

/** The server that holds the data folder, by the address and token that it has written there. */
async function runningApi(flags: ConnectFlags, token: string | undefined, inUse: Error): Promise<Api> {
  const { credentialFiles, readDriverFile } = await import('../access/credential-files.ts');
  const baseURL = flags.mongodb ? undefined : (await readDriverFile(flags.data))?.baseURL;
  if (!baseURL) throw new DragomanError('conflict', `${inUse.message}. To work through a running server, give --url`);
  token ??= (await readFile(credentialFiles(flags.data).token, 'utf8').catch(needToken)).trim();
  return apiAt(baseURL, token, flags);
}

async function startOwnServer({ data, mongodb, features }: ConnectFlags): Promise<OwnServer> {
  const [{ createDragoman }, { listen }, { randomSecret }, { pino }] = await Promise.all([
    import('../app.ts'),
    import('../http/listen.ts'),
    import('../access/passwords.ts'),
    import('pino'),
  ]);
  const [token, log] = [randomSecret(), pino({ level: 'warn' }, process.stderr)];
  const secretKey = secretSetting('SECRET_KEY');
  const dragoman = await createDragoman({ data, mongodb, features, secretKey, adminToken: token, log });
  const listener = await listen(dragoman.handler, { host: '127.0.0.1', port: 0 }, log);
  return { url: listener.url, token, close: () => listener.close(0).then(dragoman.close) };
}

function apiAt(url: string, token: string, { repository }: ConnectFlags): Api {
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

function needToken(): never {
  throw new DragomanError('unauthorized', 'Set DRAGOMAN_TOKEN to an API token');
}
