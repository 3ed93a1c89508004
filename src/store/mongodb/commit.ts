import { once } from 'node:events';
import { DragomanError } from '../../base/errors.ts';
import type { Write } from '../store.ts';
import { checkDistinct, conflictError, newRevision, preconditionHolds } from '../writes.ts';
import type { Catalog } from './catalog.ts';
import { documentOf } from './documents.ts';
import { withTimeout } from './errors.ts';
import { createGuards, deleteGuards, GUARD_INDEXES, GUARDS, Guards, keyOf } from './guards.ts';
import type { IndexBuilder } from './index-builder.ts';
import { isCheck, operationsOf } from './operations.ts';
import type { BatchReader } from './reader.ts';
import type { Operation, TransactionRunner } from './transaction.ts';

/** Long enough for an election, and for the retry after it. */
const COMMIT_TIMEOUT_MS = 30_000;
/** Bounds the work that one commit does for the sake of later ones. */
const MAX_NEWLY_GUARDED = 16;

/** Implements `Store.commit`, as one MongoDB transaction. */
export class Committer {
  readonly #catalog: Catalog;
  readonly #reader: BatchReader;
  readonly #runner: TransactionRunner;
  readonly #guards = new Guards();
  readonly #guardIndexes: IndexBuilder;
  /** For each record, the last transaction of this process that writes it and has not ended. */
  readonly #writing = new Map<string, Promise<unknown>>();

  constructor(catalog: Catalog, reader: BatchReader, runner: TransactionRunner) {
    this.#catalog = catalog;
    this.#reader = reader;
    this.#runner = runner;
    this.#guardIndexes = catalog.builderFor(GUARDS);
  }

  async commit(writes: readonly Write[]): Promise<string> {
    checkDistinct(writes);
    const revision = newRevision();
    const changes = writes.filter((write) => !isCheck(write));
    const checks = writes.filter((write) => isCheck(write) && write.expect !== undefined);
    if (changes.length + checks.length === 0) return revision;
    const operations = changes
      .flatMap((write) =>
        operationsOf(write, write.op === 'put' ? documentOf(write.id, revision, write.data) : undefined),
      )
      .concat(deleteGuards(changes));

    await withTimeout(COMMIT_TIMEOUT_MS, 'confirm a write', async (signal) => {
      await this.#createCollections(writes);
      await this.#guardPopular(checks, signal);
      const attempt = (guarded: Set<Write>): Promise<boolean> => {
        const direct = checks.filter((check) => !guarded.has(check));
        const checking = [...direct.flatMap((check) => operationsOf(check)), ...this.#guards.use([...guarded])];
        return this.#runSerialized([...changes, ...direct], signal, () => [...checking, ...operations]);
      };
      const guarded = new Set(checks.filter((check) => this.#guards.has(check)));
      if (await attempt(guarded)) return;
      const failed = await this.#findFailed(writes);
      if (failed) throw conflictError(failed);
      // Every precondition seems to hold. Guards may have expired, or gone while an absent record briefly existed.
      for (const check of guarded) this.#guards.forget(check);
      if (guarded.size === 0 || !(await attempt(new Set())))
        throw new DragomanError('conflict', 'Another write came first');
    });
    return revision;
  }

  async #createCollections(writes: readonly Write[]): Promise<void> {
    const collections = [...new Set(writes.map(({ collection }) => collection))];
    const names = collections.map((collection) => this.#catalog.records(collection).collectionName);
    await Promise.all([...names, GUARDS].map((name) => this.#catalog.create(name)));
    void this.#guardIndexes.build(GUARD_INDEXES);
  }

  /** Gives guards to the records that are checked often. */
  async #guardPopular(checks: Write[], signal: AbortSignal): Promise<void> {
    const isUnguarded = (check: Write): boolean => !this.#guards.has(check);
    const popular = checks
      .filter((check) => isUnguarded(check) && this.#guards.count(check))
      .slice(0, MAX_NEWLY_GUARDED);
    if (popular.length === 0) return;
    // A commit that was ahead in the queue may have made them meanwhile.
    const operations = (): Operation[] =>
      popular.filter(isUnguarded).flatMap((check) => [...operationsOf(check), ...createGuards(check)]);
    await this.#runSerialized(popular, signal, operations, () => {
      for (const check of popular) this.#guards.remember(check);
    });
  }

  /**
   * Runs a transaction once this process's earlier ones on the same records have ended. MongoDB would abort the later of
   * two, and the driver would send it again and again.
   */
  #runSerialized(
    writes: Write[],
    signal: AbortSignal,
    plan: () => Operation[],
    onCommit?: () => void,
  ): Promise<boolean> {
    const keys = writes.map(keyOf);
    const result = Promise.all(new Set(keys.map((key) => this.#writing.get(key)))).then(async () => {
      const operations = plan();
      const isCommitted = operations.length === 0 || (await this.#runner.run(operations, signal));
      if (isCommitted) onCommit?.();
      return isCommitted;
    });
    // A transaction that hangs gives up its turn when its commit times out.
    const ended = Promise.race([result.catch(() => {}), once(signal, 'abort')]).then(() => {
      for (const key of keys) if (this.#writing.get(key) === ended) this.#writing.delete(key);
    });
    for (const key of keys) this.#writing.set(key, ended);
    return result;
  }

  /** The first write whose precondition does not hold now. */
  async #findFailed(writes: readonly Write[]): Promise<Write | undefined> {
    const conditional = writes.filter(({ expect }) => expect !== undefined);
    const found = await Promise.all(
      conditional.map(({ collection, id }) => this.#reader.read(this.#catalog.records(collection), [id])),
    );
    return conditional.find((write, at) => !preconditionHolds(write, found[at]?.[0]?.revision));
  }
}
