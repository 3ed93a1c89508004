import { LRUCache } from 'lru-cache';

const MAX_CACHED_COUNTS = 500;
/** After this many writes, counting again is no slower than catching up. */
const MAX_TRACKED_WRITES = 10_000;

/** The result of one filter: a bitmap of the matching keys, valid up to `position` in the list of written keys. */
type CachedCount = { bits: Uint8Array; count: number; position: number };

/** Runs the filter and returns the matching keys: among the given ones, or else in the whole collection. */
type FindMatchingKeys = (among?: number[]) => number[];

/** Caches the counts of filters on one collection. A repeated count retests only the records written since the last. */
export class CountCache {
  readonly #counts = new LRUCache<string, CachedCount>({ max: MAX_CACHED_COUNTS });
  readonly #priming = new Map<string, Promise<void>>();
  #written: number[] = [];

  /**
   * Does the first count of a filter with `matches`, which may pause, so that `count` has only to catch up. `matches`
   * must read the collection as it is when it is called.
   */
  async prime(query: string, matches: () => Promise<number[]>): Promise<void> {
    if (this.#counts.has(query)) return;
    const priming = this.#priming.get(query) ?? this.#fill(query, matches).finally(() => this.#priming.delete(query));
    this.#priming.set(query, priming);
    await priming;
  }

  async #fill(query: string, matches: () => Promise<number[]>): Promise<void> {
    const written = this.#written;
    const total = { bits: new Uint8Array(0), count: 0, position: written.length };
    for (const key of await matches()) mark(total, key, true);
    if (written === this.#written) this.#counts.set(query, total);
  }

  count(query: string, matches: FindMatchingKeys): number {
    const known = this.#counts.get(query);
    const total = known ?? { bits: new Uint8Array(0), count: 0, position: this.#written.length };
    const changed = this.#written.slice(total.position);
    const found = !known ? matches() : changed.length > 0 ? matches(changed) : [];
    for (const key of changed) mark(total, key, false);
    for (const key of found) mark(total, key, true);
    total.position = this.#written.length;
    this.#counts.set(query, total);
    return total.count;
  }

  noteWrite(key: number): void {
    if (this.#written.push(key) <= MAX_TRACKED_WRITES) return;
    this.#written = [];
    this.#counts.clear();
  }
}

function mark(total: CachedCount, key: number, isMatch: boolean): void {
  const [at, bit] = [Math.floor(key / 8), 1 << (key % 8)];
  const byte = total.bits[at] ?? 0;
  if (((byte & bit) !== 0) === isMatch) return;
  if (at >= total.bits.length) {
    const larger = new Uint8Array(2 * at + 1);
    larger.set(total.bits);
    total.bits = larger;
  }
  total.bits[at] = byte ^ bit;
  total.count += isMatch ? 1 : -1;
}
