import { setImmediate as nextTurn } from 'node:timers/promises';
import { cloneJson } from '../../base/clone-json.ts';
import { DragomanError } from '../../base/errors.ts';
import { valuesAt } from '../query/values.ts';
import type { CommitOptions, Write } from '../store.ts';
import { checkDistinct, conflictError, newRevision } from '../writes.ts';
import type { RecordCache } from './cache.ts';
import type { Connection } from './connection.ts';
import { type CommitOutcome, type GroupResult, type SerializedCommit, Writer } from './writer.ts';
import type { WriterThread } from './writer-thread.ts';

/** An urgent commit overtakes the others, except those that have already waited this long. */
const MAX_OVERTAKE_MS = 50;
/**
 * The most writes in a group of non-urgent commits. An urgent commit must wait for the current group, so groups are small
 * for `afterUrgentMs` after one. At other times large groups save syncs, and pages that would be written repeatedly.
 */
const GROUP_WRITES = { small: 64, large: 1024, afterUrgentMs: 1000 };
/**
 * An urgent group is written on the main thread if it has at most this much JSON and the last one took at most this
 * long. Handing it to the writer thread would add over a millisecond.
 */
const MAIN_THREAD_LIMITS = { characters: 200_000, ms: 5 };
/** A group that needs no sync is written on the main thread if it has at most this many commits. */
const MAX_UNSYNCED_COMMITS = 8;
/** A written record with at least this much JSON is copied into the cache. See `copyToCache`. */
const MIN_COPIED_CHARACTERS = 2000;

type QueuedCommit = {
  writes: readonly Write[];
  serialized: SerializedCommit;
  urgent: boolean;
  skipsSync: boolean;
  /** For each write, a copy of its data if that is to be cached. */
  copies: unknown[];
  /** The queue's sort key: the time of arrival, plus `MAX_OVERTAKE_MS` unless it is urgent. */
  due: number;
  resolve(revision: string): void;
  reject(error: unknown): void;
};

/**
 * Group commit: commits that arrive while a write is in progress are queued, and then share one transaction and one
 * sync to disk. Groups are written by the writer thread, except for small ones that are urgent or need no sync.
 */
export class Committer {
  readonly #connection: Connection;
  readonly #cache: RecordCache;
  readonly #writer: Writer;
  readonly #thread: WriterThread;
  readonly #waiting: QueuedCommit[] = [];
  #sending: Promise<void> | undefined;
  #isDiskQuick = true;
  #lastUrgentAt = Number.NEGATIVE_INFINITY;

  constructor(connection: Connection, cache: RecordCache, thread: WriterThread) {
    this.#connection = connection;
    this.#cache = cache;
    this.#writer = new Writer(connection);
    this.#thread = thread;
  }

  commit(writes: readonly Write[], { urgent = false, skipsSync = false }: CommitOptions): Promise<string> {
    return new Promise((resolve, reject) => {
      checkDistinct(writes);
      if (urgent) this.#lastUrgentAt = performance.now();
      const due = performance.now() + (urgent ? 0 : MAX_OVERTAKE_MS);
      const position = this.#waiting.findLastIndex((other) => other.due <= due) + 1;
      const serialized = serializeCommit(writes, this.#cache);
      const copies = writes.map((write, at) => copyToCache(write, serialized.writes[at]?.json ?? ''));
      this.#waiting.splice(position, 0, { writes, serialized, copies, urgent, skipsSync, due, resolve, reject });
      this.#sending ??= this.#sendAll();
    });
  }

  /** Resolves when no commit is left. */
  async drain(): Promise<void> {
    await this.#sending;
  }

  async #sendAll(): Promise<void> {
    while (this.#waiting.length > 0) {
      // Wait a turn of the event loop, so that concurrent saves share a sync and a loop of saves on the main thread
      // cannot starve other requests.
      if (this.#waiting.some(({ urgent }) => urgent)) await nextTurn();
      await this.#connection.withWriteLock(() => this.#send(this.#nextGroup()));
    }
    this.#sending = undefined;
  }

  /**
   * Takes the next group from the head of the queue. A group that starts with an urgent commit holds only urgent ones.
   */
  #nextGroup(): QueuedCommit[] {
    const { small, large, afterUrgentMs } = GROUP_WRITES;
    const most = performance.now() - this.#lastUrgentAt < afterUrgentMs ? small : large;
    let writes = 0;
    const end = this.#waiting.findIndex((commit, at) => {
      writes += commit.writes.length;
      return at > 0 && !commit.urgent && (writes > most || this.#waiting[0]?.urgent);
    });
    return this.#waiting.splice(0, end < 0 ? this.#waiting.length : end);
  }

  async #send(group: QueuedCommit[]): Promise<void> {
    const commits = group.map(({ serialized }) => serialized);
    const isSmall = sizeOf(commits) <= MAIN_THREAD_LIMITS.characters;
    const isSmallSave = isSmall && group[0]?.urgent;
    const skipsSync = isSmall && group.length <= MAX_UNSYNCED_COMMITS && group.every((commit) => commit.skipsSync);
    const writeHere = (): GroupResult => this.#settleAll(group, this.#writer.write(commits));
    const started = performance.now();
    try {
      const { needsCheckpoint } = skipsSync
        ? this.#connection.withoutSync(writeHere)
        : isSmallSave && this.#isDiskQuick
          ? writeHere()
          : await this.#writeInThread(group, commits);
      if (isSmallSave) this.#isDiskQuick = performance.now() - started <= MAIN_THREAD_LIMITS.ms;
      // Checkpoint only after the reads are unpinned: an open read transaction keeps the WAL from being reset.
      if (needsCheckpoint) await this.#thread.ask('checkpoint');
    } catch (error) {
      this.#cache.clear();
      for (const { reject } of group) reject(error);
    }
  }

  /** Pins reads to the old state meanwhile, so that none sees a commit before the cache has been invalidated for it. */
  async #writeInThread(group: QueuedCommit[], commits: SerializedCommit[]): Promise<GroupResult> {
    const unpin = this.#connection.pinReads();
    try {
      return this.#settleAll(group, await this.#thread.ask(commits));
    } finally {
      unpin();
    }
  }

  #settleAll(group: QueuedCommit[], result: GroupResult): GroupResult {
    for (const [at, outcome] of result.outcomes.entries()) this.#settle(group[at] as QueuedCommit, outcome);
    return result;
  }

  #settle({ writes, serialized, copies, resolve, reject }: QueuedCommit, outcome: CommitOutcome): void {
    if ('keys' in outcome) {
      for (const [at, { collection, id }] of writes.entries()) {
        const key = outcome.keys[at];
        if (key === undefined) continue;
        this.#cache.invalidate(collection.name, id, key);
        const stored = copies[at] === undefined ? undefined : { id, revision: serialized.revision, data: copies[at] };
        if (stored) this.#cache.keep(collection.name, stored, serialized.writes[at]?.json.length ?? 0);
      }
      resolve(serialized.revision);
    } else if ('unmet' in outcome) reject(conflictError(writes[outcome.unmet] as Write));
    else reject(outcome.isUnavailable ? new DragomanError('unavailable', outcome.fault) : new Error(outcome.fault));
  }
}

function serializeCommit(writes: readonly Write[], cache: RecordCache): SerializedCommit {
  const encode = (write: Write): SerializedCommit['writes'][number] => {
    const { op, collection, id, expect } = write;
    const json = op === 'put' ? JSON.stringify(write.data ?? null) : '';
    return { op, collection: collection.name, id, expect, json, keptWords: keptWordsOf(write, cache) };
  };
  return { revision: newRevision(), writes: writes.map(encode) };
}

/** A long record that was read before it was written is likely to be read again, and copying it is quicker than that. */
function copyToCache(write: Write, json: string): unknown {
  const isKept = write.op === 'put' && write.expect !== undefined && json.length >= MIN_COPIED_CHARACTERS;
  return isKept ? cloneJson(write.data) : undefined;
}

/** The word paths at which a record has the very array that it was read with, as when only its labels change. */
function keptWordsOf(write: Write, cache: RecordCache): string[] | undefined {
  const { collection, id, expect } = write;
  if (write.op !== 'put' || !expect || !collection.words) return undefined;
  const replaced = cache.peek(collection.name, id);
  if (replaced?.revision !== expect) return undefined;
  return collection.words.filter((path) => {
    const [before, after] = [valuesAt(replaced.data, path), valuesAt(write.data, path)];
    return before.length === after.length && before.every((value, at) => value === after[at]);
  });
}

function sizeOf(commits: SerializedCommit[]): number {
  return commits.flatMap(({ writes }) => writes).reduce((sum, { json }) => sum + json.length, 0);
}
