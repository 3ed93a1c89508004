import pg from 'pg';
import { DragomanError } from '../../base/errors.ts';
import type { Sql } from '../sql/sql.ts';
import { QUERY_TIMEOUT_MS, Session, translateError } from './session.ts';
import type { Settings } from './url.ts';

const CONNECT_TIMEOUT_MS = 5000;
/** How long a statement may wait for a free connection of the pool. */
const POOL_TIMEOUT_MS = 30_000;

/** Compiling a large filter with JIT takes far longer than running it. */
export const QUERY_SETTINGS = `SET LOCAL statement_timeout = ${QUERY_TIMEOUT_MS}; SET LOCAL jit = off`;

/** A client with our defaults, whose errors surface only in its statements. The URL's own settings override them. */
export class Client extends pg.Client {
  constructor({ connectionString }: pg.ClientConfig = {}) {
    super({
      connectionString,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      fallback_application_name: 'dragoman',
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    });
    this.on('error', () => {});
  }
}

/** Throws if the client is connected to a standby, which could answer with old data. */
export async function checkPrimary(client: pg.ClientBase): Promise<void> {
  const query = { text: 'SELECT pg_is_in_recovery() AS standby', query_timeout: POOL_TIMEOUT_MS };
  if ((await client.query(query)).rows[0].standby) throw new Error('the server is a standby, not the primary');
}

/**
 * The connections to the primary server. Nothing is left on a connection between transactions (no setting, lock or
 * named statement), so that a pooler in transaction mode may hand each to another.
 */
export class Database {
  readonly settings: Settings;
  /** One pool for each host of the URL, the last one that worked first. */
  #pools: pg.Pool[];
  readonly #sessions = new Set<Session>();
  #closing: Promise<unknown> | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.#pools = settings.servers.map((connectionString) => {
      const options = { connectionString, max: settings.poolSize, connectionTimeoutMillis: POOL_TIMEOUT_MS };
      return new pg.Pool({ ...options, Client, onConnect: checkPrimary }).on('error', () => {});
    });
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** The quoted, qualified name of a table, index or function in our schema. */
  name(name: string): string {
    return `"${this.settings.schema}"."${name}"`;
  }

  /** See `Session.run`. */
  run<Row>(statement: Sql, timeoutMs?: number): Promise<Row[]> {
    return this.#withSession((session) => session.run(statement, timeoutMs));
  }

  /** See `Session.script`. */
  script<Row>(...statements: (Sql | string)[]): Promise<Row[]> {
    return this.#withSession((session) => session.script(...statements));
  }

  /**
   * Begins a transaction, which the caller ends with `rollBack`. The server ends it after `idleMs` without a statement,
   * so that a stalled process holds nothing for long; 0 means never.
   */
  async begin(isolation: 'READ COMMITTED' | 'REPEATABLE READ', idleMs: number): Promise<Session> {
    const session = await this.#connect();
    try {
      const idle = `SET LOCAL idle_in_transaction_session_timeout = ${idleMs}`;
      await session.script(`BEGIN ISOLATION LEVEL ${isolation} READ ONLY`, QUERY_SETTINGS, idle);
      return session;
    } catch (error) {
      session.release();
      throw error;
    }
  }

  /** Closes every connection, which fails the statements that are still running. */
  async close(): Promise<void> {
    this.#closing ??= Promise.all(this.#pools.map((pool) => pool.end()));
    for (const session of this.#sessions) session.release(true);
    await this.#closing;
  }

  async #withSession<R>(work: (session: Session) => Promise<R>): Promise<R> {
    const session = await this.#connect();
    return work(session).finally(() => session.release());
  }

  async #connect(): Promise<Session> {
    let failure: DragomanError | undefined;
    for (const pool of this.#pools) {
      if (this.isClosed) break;
      try {
        const session = new Session(await pool.connect(), () => this.#sessions.delete(session));
        this.#sessions.add(session);
        this.#pools = [pool, ...this.#pools.filter((other) => other !== pool)];
        if (!this.isClosed) return session;
        session.release();
      } catch (error) {
        failure ??= translateError(error);
      }
    }
    throw failure ?? new DragomanError('unavailable', 'The store is closed');
  }
}
