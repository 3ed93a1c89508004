import { LRUCache } from 'lru-cache';

const MOST_TOTALS = 500;
/** After this many writes, counting again is no slower than catching up. */
const MOST_WRITES = 10_000;

/** The keys that match, one bit each, as of `position` in the log of writes. */
type Total = { bits: Uint8Array; count: number; position: number };

/** Selects the keys that match: among those given, or else among all. */
type Matches = (among?: number[]) => number[];

/** Keeps the counts of one collection. Asking again costs as much as the writes since then, not as the matches. */
export class Totals {
  readonly #totals = new LRUCache<string, Total>({ max: MOST_TOTALS });
  #written: number[] = [];

  count(query: string, matches: Matches): number {
    const known = this.#totals.get(query);
    const total = known ?? { bits: new Uint8Array(0), count: 0, position: this.#written.length };
    const changed = this.#written.slice(total.position);
    const found = !known ? matches() : changed.length > 0 ? matches(changed) : [];
    for (const key of changed) mark(total, key, false);
    for (const key of found) mark(total, key, true);
    total.position = this.#written.length;
    this.#totals.set(query, total);
    return total.count;
  }

  noteWrite(key: number): void {
    if (this.#written.push(key) <= MOST_WRITES) return;
    this.#written = [];
    this.#totals.clear();
  }
}

function mark(total: Total, key: number, isMatch: boolean): void {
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
