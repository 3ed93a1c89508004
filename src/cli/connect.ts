import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { DragomanError, hasCode, messageOf } from '../base/errors.ts';
import { flag, type StoreFlags, withStoreFlags } from './flags.ts';

export type ConnectFlags = StoreFlags & { url?: string; features?: string; repository: string };

/** The REST API, for a command that works on content. */
export interface Api {
  /** The path of the repository's branch. */
  readonly branch: string;
  /** Sends bytes as they are and anything else as JSON. A refusal is thrown as the server's `DragomanError`. */
  send(method: string, path: string, body?: unknown): Promise<Response>;
  call<T>(method: string, path: string, body?: unknown): Promise<T>;
}

export function withConnectFlags(command: Command): Command {
  return withStoreFlags(command)
    .addOption(flag('--url <url>', 'use this server, with the token in DRAGOMAN_TOKEN, instead of --data'))
    .addOption(flag('--features <folder>', 'the features that the server is started with'))
    .addOption(flag('--repository <id>', 'the repository to work on').default('default'));
}

/** Works through the server at `--url`, else the one that runs on the data folder, else one started for the purpose. */
export async function withApi<T>(flags: ConnectFlags, work: (api: Api) => Promise<T>): Promise<T> {
  const token = process.env.DRAGOMAN_TOKEN || process.env.DRAGOMAN_ADMIN_TOKEN;
  if (flags.url) return work(apiAt(flags.url, token ?? needToken(), flags));
  const own = await startOwnServer(flags).catch((error) => {
    if (!hasCode(error, 'conflict')) throw error;
  });
  if (own) return work(apiAt(own.url, own.token, flags)).finally(own.close);

  const files = (await import('../access/first-start.ts')).credentialFiles(flags.data);
  const { baseURL } = await readFile(files.driver, 'utf8').then(JSON.parse, () => ({}));
  if (!baseURL) throw new DragomanError('invalid', `A server is running on ${flags.data}; give its address with --url`);
  return work(apiAt(baseURL, token ?? (await readFile(files.token, 'utf8').catch(needToken)).trim(), flags));
}

async function startOwnServer({
  data,
  mongodb,
  features,
}: ConnectFlags): Promise<{ url: string; token: string; close(): Promise<void> }> {
  const [{ createDragoman }, { listen }, { randomSecret }, { pino }] = await Promise.all([
    import('../app.ts'),
    import('../http/listen.ts'),
    import('../access/passwords.ts'),
    import('pino'),
  ]);
  const [token, log] = [randomSecret(), pino({ level: 'warn' }, process.stderr)];
  const secretKey = process.env.DRAGOMAN_SECRET_KEY || undefined;
  const dragoman = await createDragoman({ data, mongodb, features, secretKey, adminToken: token, log });
  const listener = await listen(dragoman.handler, { host: '127.0.0.1', port: 0 }, log);
  return { url: listener.url, token, close: () => listener.close(0).then(dragoman.close) };
}

function apiAt(url: string, token: string, { repository }: ConnectFlags): Api {
  async function send(method: string, path: string, body?: unknown): Promise<Response> {
    const reply = await fetch(url.replace(/\/$/, '') + path, {
      method,
      headers: { authorization: `Bearer ${token.trim()}` },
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
    call: async <T>(method: string, path: string, body?: unknown) =>
      (await (await send(method, path, body)).json()) as T,
  };
}

function needToken(): never {
  throw new DragomanError('unauthorized', 'Set DRAGOMAN_TOKEN to an API token');
}
