import type { Transaction } from '../store/transaction.ts';
import { NewAssociations } from './associations/find.ts';
import type { Uploads } from './attachments/uploads.ts';
import type { Engine } from './engine.ts';

/** What all the writes of one attempt at a commit share, in whoever's name they are made. */
export class Commit {
  readonly engine: Engine;
  readonly records: Transaction;
  readonly uploads: Uploads;
  readonly newAssociations = new NewAssociations();
  /** The ids of the jobs that it enqueues. */
  readonly jobs: string[] = [];
  readonly #lastSteps = new Map<string, () => Promise<void>>();

  constructor(engine: Engine, records: Transaction, uploads: Uploads) {
    this.engine = engine;
    this.records = records;
    this.uploads = uploads;
  }

  defer(key: string, step: () => Promise<void>): void {
    this.#lastSteps.set(key, step);
  }

  /** Runs the deferred steps, and those that they defer in turn. */
  async finish(): Promise<void> {
    for (const [key, step] of this.#lastSteps) {
      this.#lastSteps.delete(key);
      await step();
    }
  }
}
