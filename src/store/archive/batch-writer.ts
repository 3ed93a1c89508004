import type { Collection, Store, Write } from '../store.ts';

const MAX_WRITES = 500;
const MAX_CHARACTERS = 4_000_000;

/**
 * Buffers writes and commits them in batches. Each batch includes the precondition `guard`. Call `flush` at the end.
 */
export class BatchWriter {
  readonly #store: Store;
  readonly #guard: Write;
  readonly #collections = new Map<string, Collection<unknown>>();
  #writes: Write[] = [];
  #characters = 0;

  constructor(store: Store, guard: Write) {
    this.#store = store;
    this.#guard = guard;
  }

  put(collection: string, id: string, data: unknown): Promise<void> {
    this.#characters += JSON.stringify(data).length;
    return this.#add({ op: 'put', collection: this.#named(collection), id, data });
  }

  delete(collection: string, id: string): Promise<void> {
    return this.#add({ op: 'delete', collection: this.#named(collection), id });
  }

  async flush(): Promise<void> {
    await this.#store.commit([this.#guard, ...this.#writes]);
    this.#writes = [];
    this.#characters = 0;
  }

  async #add(write: Write): Promise<void> {
    if (this.#writes.push(write) >= MAX_WRITES || this.#characters >= MAX_CHARACTERS) await this.flush();
  }

  /** Reuses one object for each name, because stores remember declared collections by identity. */
  #named(name: string): Collection<unknown> {
    const collection = this.#collections.get(name) ?? { name };
    this.#collections.set(name, collection);
    return collection;
  }
}
