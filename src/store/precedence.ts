/**
 * Keeps a slow transaction from being starved by a stream of quick ones. One that keeps conflicting takes precedence on
 * the records that it reads, and this process's other transactions wait for it before they commit a write to any of them.
 * It is no lock: preconditions alone keep commits correct, and other servers do not see it.
 */

/** The longest wait in one attempt. It also ends the wait of a transaction that runs inside the one that it waits for. */
const MAX_WAIT_MS = 3000;

/** For each store, those that have precedence, oldest first. Each waits only for older ones, so there is no cycle. */
const queues = new WeakMap<object, Set<Precedence>>();

export class Precedence {
  readonly #queue: Set<Precedence>;
  readonly #keys = new Set<string>();
  readonly #ended: Promise<void>;
  #end = (): void => {};

  constructor(store: object) {
    this.#queue = queues.get(store) ?? new Set();
    queues.set(store, this.#queue.add(this));
    this.#ended = new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  /** Adds records to those on which it has precedence. */
  cover(keys: string[]): void {
    for (const key of keys) this.#keys.add(key);
  }

  end(): void {
    this.#queue.delete(this);
    this.#end();
  }

  /** Waits for those that now have precedence on any of the `written` records, and had it before `own`. */
  static async waitFor(store: object, written: () => string[], own?: Precedence): Promise<void> {
    const queue = [...(queues.get(store) ?? [])];
    const older = own ? queue.slice(0, queue.indexOf(own)) : queue;
    if (older.length === 0) return;
    const keys = written();
    const ends = older.filter((it) => keys.some((key) => it.#keys.has(key))).map((it) => it.#ended);
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => {
      timer = setTimeout(resolve, MAX_WAIT_MS);
    });
    await Promise.race([Promise.all(ends), timeout]);
    clearTimeout(timer);
  }
}
