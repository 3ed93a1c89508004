import { setImmediate as nextTurn } from 'node:timers/promises';
import { DragomanError } from '../../base/errors.ts';
import type { CommitOptions, Write } from '../store.ts';
import { checkDistinct, conflictOver, newRevision } from '../writes.ts';
import type { RecordCache } from './cache.ts';
import type { Connection } from './connection.ts';
import { type Order, type Outcome, Writer, type Written } from './writer.ts';
import type { WriterThread } from './writer-thread.ts';

/** How long urgent commits may go ahead of another. */
const PATIENCE_MS = 50;
/** A group stays short, as an urgent commit that comes just after it has to wait. */
const GROUP_WRITES = 64;
/** Going through the thread costs a caller over a millisecond, so what is this small and quick is written in place. */
const IN_PLACE = { characters: 200_000, ms: 5 };

type Commit = {
  writes: readonly Write[];
  order: Order;
  urgent: boolean;
  due: number;
  resolve(revision: string): void;
  reject(error: unknown): void;
};

/** Has commits written in groups, mostly by a thread: those that came while it was busy share its next sync to disk. */
export class Committer {
  readonly #connection: Connection;
  readonly #cache: RecordCache;
  readonly #writer: Writer;
  readonly #thread: WriterThread;
  readonly #waiting: Commit[] = [];
  #sending: Promise<void> | undefined;
  #isDiskQuick = true;

  constructor(connection: Connection, cache: RecordCache, thread: WriterThread) {
    this.#connection = connection;
    this.#cache = cache;
    this.#writer = new Writer(connection);
    this.#thread = thread;
  }

  commit(writes: readonly Write[], { urgent = false }: CommitOptions): Promise<string> {
    return new Promise((resolve, reject) => {
      checkDistinct(writes);
      const due = performance.now() + (urgent ? 0 : PATIENCE_MS);
      const place = this.#waiting.findLastIndex((other) => other.due <= due) + 1;
      this.#waiting.splice(place, 0, { writes, order: orderOf(writes), urgent, due, resolve, reject });
      this.#sending ??= this.#sendAll();
    });
  }

  /** Resolves when no commit is left. */
  async drain(): Promise<void> {
    await this.#sending;
  }

  async #sendAll(): Promise<void> {
    while (this.#waiting.length > 0) {
      // The saves of one turn share a sync, and a loop of saves that are written in place still lets requests in.
      if (this.#waiting.some(({ urgent }) => urgent)) await nextTurn();
      await this.#connection.inTurn(() => this.#send(this.#nextGroup()));
    }
    this.#sending = undefined;
  }

  #nextGroup(): Commit[] {
    let writes = 0;
    const end = this.#waiting.findIndex((commit, at) => {
      writes += commit.writes.length;
      return at > 0 && !commit.urgent && (writes > GROUP_WRITES || this.#waiting[0]?.urgent);
    });
    return this.#waiting.splice(0, end < 0 ? this.#waiting.length : end);
  }

  async #send(group: Commit[]): Promise<void> {
    const orders = group.map(({ order }) => order);
    const isSmallSave = group[0]?.urgent && sizeOf(orders) <= IN_PLACE.characters;
    const started = performance.now();
    try {
      const { isLogLong } =
        isSmallSave && this.#isDiskQuick
          ? this.#settleAll(group, this.#writer.write(orders))
          : await this.#writeInThread(group, orders);
      if (isSmallSave) this.#isDiskQuick = performance.now() - started <= IN_PLACE.ms;
      // Only now, as a frozen reader would keep the log from starting over.
      if (isLogLong) await this.#thread.ask('checkpoint');
    } catch (error) {
      this.#cache.clear();
      for (const { reject } of group) reject(error);
    }
  }

  /** Reads are frozen meanwhile, as they must not see a commit before the cache has heard of it. */
  async #writeInThread(group: Commit[], orders: Order[]): Promise<Written> {
    const thaw = this.#connection.freeze();
    try {
      return this.#settleAll(group, await this.#thread.ask(orders));
    } finally {
      thaw();
    }
  }

  #settleAll(group: Commit[], written: Written): Written {
    for (const [at, outcome] of written.outcomes.entries()) this.#settle(group[at] as Commit, outcome);
    return written;
  }

  #settle({ writes, order, resolve, reject }: Commit, outcome: Outcome): void {
    if ('keys' in outcome) {
      for (const [at, { collection, id }] of writes.entries()) {
        const key = outcome.keys[at];
        if (key !== undefined) this.#cache.forget(collection.name, id, key);
      }
      resolve(order.revision);
    } else if ('unmet' in outcome) reject(conflictOver(writes[outcome.unmet] as Write));
    else reject(outcome.isUnavailable ? new DragomanError('unavailable', outcome.fault) : new Error(outcome.fault));
  }
}

function orderOf(writes: readonly Write[]): Order {
  const encode = (write: Write): Order['writes'][number] => {
    const { op, collection, id, expect } = write;
    return {
      op,
      collection: collection.name,
      id,
      expect,
      json: op === 'put' ? JSON.stringify(write.data ?? null) : '',
    };
  };
  return { revision: newRevision(), writes: writes.map(encode) };
}

function sizeOf(orders: Order[]): number {
  return orders.flatMap(({ writes }) => writes).reduce((sum, { json }) => sum + json.length, 0);
}
