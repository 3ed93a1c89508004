import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { newId } from '../../base/ids.ts';
import { sql, value } from '../sql/sql.ts';
import type { Signals } from '../store.ts';
import { Client, checkPrimary, type Database } from './database.ts';
import { lockSpace } from './locks.ts';

/** Topics that are sent within this time of the last notification share the next one. */
const SEND_PAUSE_MS = 10;
const RECONNECT_MS = 1000;

/**
 * Signals over `LISTEN` and `NOTIFY`. They are sent apart from commits, because transactions that notify commit one at
 * a time, across the whole server.
 */
export class PostgresSignals implements Signals {
  readonly #database: Database;
  readonly #channel: string;
  /** Starts each payload, so that a server can ignore its own. */
  readonly #sender = newId();
  readonly #listeners: ((topic: string) => void)[] = [];
  readonly #closed = new AbortController();
  readonly #unsent = new Set<string>();
  #isSending = false;
  #client: Client | undefined;

  constructor(database: Database) {
    this.#database = database;
    this.#channel = `dragoman_${lockSpace(database)}`;
  }

  send(topic: string): void {
    this.#unsent.add(this.#sender + topic);
    if (!this.#isSending) void this.#sendAll();
  }

  listen(listener: (topic: string) => void): void {
    if (this.#listeners.push(listener) === 1) void this.#keepListening();
  }

  close(): void {
    this.#closed.abort();
    this.#client?.connection.stream.destroy();
  }

  async #sendAll(): Promise<void> {
    this.#isSending = true;
    while (this.#unsent.size > 0) {
      const payloads = value(JSON.stringify([...this.#unsent]));
      this.#unsent.clear();
      const notify = sql`SELECT pg_notify(${value(this.#channel)}, json_array_elements_text(${payloads}))`;
      await this.#database.run(notify).catch(() => {});
      await sleep(SEND_PAUSE_MS);
    }
    this.#isSending = false;
  }

  /** Listens on a connection of its own, and reconnects whenever it ends. Gives up if it leads to a pooler. */
  async #keepListening(): Promise<void> {
    const { servers, listenServers } = this.#database.settings;
    const urls = listenServers.length > 0 ? listenServers : servers;
    const { signal } = this.#closed;
    for (let attempt = 0; !signal.aborted; attempt++) {
      let client: Client | undefined;
      try {
        client = this.#client = new Client({ connectionString: urls[attempt % urls.length] });
        await client.connect();
        await checkPrimary(client);
        if (listenServers.length === 0 && (await isPooled(client))) return;
        client.on('notification', ({ payload = '' }) => this.#receive(payload));
        await client.query(`LISTEN ${this.#channel}`);
        await once(client, 'end', { signal });
      } catch {
        // Statements report an outage. Here it only means that polling has to find the work.
      } finally {
        void client?.end();
      }
      await sleep(RECONNECT_MS, undefined, { signal }).catch(() => {});
    }
  }

  #receive(payload: string): void {
    if (payload.startsWith(this.#sender)) return;
    for (const listener of this.#listeners) listener(payload.slice(this.#sender.length));
  }
}

/** A pooler gives its clients made-up process ids. `LISTEN` would stay behind on a connection that others then get. */
async function isPooled(client: Client): Promise<boolean> {
  const { rows } = await client.query('SELECT pg_backend_pid() AS pid');
  return 'processID' in client && client.processID !== rows[0].pid;
}
