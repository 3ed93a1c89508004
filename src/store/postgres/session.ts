import pg from 'pg';
import { DragomanError, messageOf } from '../../base/errors.ts';
import type { Sql, SqlValue } from '../sql/sql.ts';

/** The server ends a query after this long. The client waits a little longer, in case the server itself is gone. */
export const QUERY_TIMEOUT_MS = 60_000;
const ANSWER_TIMEOUT_MS = QUERY_TIMEOUT_MS + 5000;
const ROWS_PER_FETCH = 100;

/** The class of SQLSTATE codes for a value or statement that is past one of the server's fixed limits. */
const LIMIT_EXCEEDED = '54';

/** One connection, taken from the pool until `release`. Every failure of the driver leaves it as a `DragomanError`. */
export class Session {
  readonly #client: pg.PoolClient;
  readonly #onRelease: () => void;
  #isBroken = false;
  #isReleased = false;

  constructor(client: pg.PoolClient, onRelease: () => void) {
    this.#client = client;
    this.#onRelease = onRelease;
  }

  /** Runs one statement with bound values, and resolves to its rows. A `timeoutMs` of 0 waits without limit. */
  async run<Row>({ text, values }: Sql, timeoutMs = ANSWER_TIMEOUT_MS): Promise<Row[]> {
    let position = 0;
    return this.#send(
      text.replaceAll('?', () => `$${++position}`),
      values,
      timeoutMs,
    );
  }

  /**
   * Sends several statements in one message, and resolves to the rows of the last. Outside a transaction they make one
   * of their own, so `SET LOCAL` works through a pooler. The protocol binds no values here: the driver quotes them.
   */
  script<Row>(...statements: (Sql | string)[]): Promise<Row[]> {
    const text = statements.map((it) => (typeof it === 'string' ? it : withLiterals(it))).join(';\n');
    return this.#send(text, [], ANSWER_TIMEOUT_MS);
  }

  /** Reads the rows of a query in batches. It needs an open transaction, and only one may be read at a time. */
  async *cursor<Row>(select: Sql): AsyncGenerator<Row> {
    const fetch = `FETCH ${ROWS_PER_FETCH} FROM scan`;
    let rows = await this.script<Row>('CLOSE ALL', `DECLARE scan NO SCROLL CURSOR FOR ${withLiterals(select)}`, fetch);
    for (; rows.length === ROWS_PER_FETCH; rows = await this.script<Row>(fetch)) yield* rows;
    yield* rows;
  }

  /** Ends a transaction that wrote nothing, and releases the connection. It never throws. */
  async rollBack(): Promise<void> {
    if (!this.#isBroken) await this.script('ROLLBACK').catch(() => {});
    this.release();
  }

  /** Returns the connection to the pool, or closes it if a statement failed on it or `discard` is set. */
  release(discard = false): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    this.#client.release(discard || this.#isBroken);
    this.#onRelease();
  }

  async #send<Row>(text: string, values: SqlValue[], timeoutMs: number): Promise<Row[]> {
    // If a commit's wait for a synchronous standby is cancelled, the server reports success, with only a warning.
    let unconfirmed: Error | undefined;
    const onNotice = ({ routine, message }: { routine?: string; message?: string }): void => {
      if (routine === 'SyncRepWaitForLSN') unconfirmed = new Error(message);
    };
    this.#client.on('notice', onNotice);
    try {
      if (this.#isReleased) throw new Error('the connection was closed');
      const query = { text, values, query_timeout: timeoutMs };
      const results = [await this.#client.query(query)].flat();
      if (unconfirmed) throw unconfirmed;
      return results.at(-1)?.rows ?? [];
    } catch (error) {
      this.#isBroken = true;
      throw translateError(error);
    } finally {
      this.#client.off('notice', onNotice);
    }
  }
}

/** Only the message is kept: the driver's errors carry the client's settings, which must not reach the log. */
export function translateError(error: unknown): DragomanError {
  if (error instanceof pg.DatabaseError && error.code?.startsWith(LIMIT_EXCEEDED))
    return new DragomanError('too-large', `Too large for PostgreSQL: ${error.message}`);
  // A host name with several addresses fails with one error for each, and no message of its own.
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  return new DragomanError('unavailable', `PostgreSQL cannot be used: ${messageOf(cause)}`);
}

function withLiterals({ text, values }: Sql): string {
  let position = 0;
  return text.replaceAll('?', () => {
    const data = values[position++];
    if (typeof data === 'string') return pg.escapeLiteral(data);
    if (data === null || typeof data === 'number') return String(data);
    throw new Error('Bytes must be bound, with `run`');
  });
}
