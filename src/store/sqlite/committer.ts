import { DragomanError } from '../../base/errors.ts';
import type { CommitOptions, Write } from '../store.ts';
import { checkDistinct, conflictOver, newRevision } from '../writes.ts';
import type { RecordCache } from './cache.ts';
import type { Connection } from './connection.ts';
import type { Order, Outcome } from './writer.ts';
import type { WriterReply } from './writer-main.ts';
import type { WriterThread } from './writer-thread.ts';

/** How long urgent commits may go ahead of another. */
const PATIENCE_MS = 50;
/** A group stays short, as an urgent commit that comes just after it has to wait. */
const GROUP_WRITES = 64;

type Commit = {
  writes: readonly Write[];
  order: Order;
  urgent: boolean;
  due: number;
  resolve(revision: string): void;
  reject(error: unknown): void;
};

/** Sends commits to the writer's thread in groups: those that came while it was busy share its next sync to disk. */
export class Committer {
  readonly #connection: Connection;
  readonly #cache: RecordCache;
  readonly #writer: WriterThread;
  readonly #waiting: Commit[] = [];
  #sending: Promise<void> | undefined;

  constructor(connection: Connection, cache: RecordCache, writer: WriterThread) {
    this.#connection = connection;
    this.#cache = cache;
    this.#writer = writer;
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
    while (this.#waiting.length > 0) await this.#connection.inTurn(() => this.#send(this.#nextGroup()));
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
    try {
      let reply: WriterReply;
      // Reads must not see a commit before the cache has heard of it.
      const thaw = this.#connection.freeze();
      try {
        reply = await this.#writer.ask(group.map(({ order }) => order));
      } finally {
        thaw();
      }
      for (const [at, outcome] of reply.outcomes.entries()) this.#settle(group[at] as Commit, outcome);
      // Only now, as a frozen reader would keep the log from starting over.
      if (reply.isLogLong) await this.#writer.ask('checkpoint');
    } catch (error) {
      this.#cache.clear();
      for (const { reject } of group) reject(error);
    }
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
