import { canonicalJson, isObject, type JsonValue } from 'dragoman-cms/feature';

const NONE = -1;

/**
 * For each item of `after`, the index of the same item in `before`, or -1 for a new one. Items are the same by their
 * `id` or `_key`, else by equal content, else by mostly the same words, else by having been changed in place.
 * With `loosely`, the last also pairs stretches of unequal length, from their start.
 */
export function align(before: readonly JsonValue[], after: readonly JsonValue[], { loosely = false } = {}): number[] {
  const pairs = new Pairs(before, after);
  pairs.byKey(identityOf);
  pairs.byKey(canonicalJson);
  pairs.byWords();
  pairs.byPlace(loosely);
  return pairs.sources;
}

export function identityOf(item: JsonValue): string | undefined {
  const id = isObject(item) ? (item.id ?? item._key) : undefined;
  return typeof id === 'string' || typeof id === 'number' ? canonicalJson(id) : undefined;
}

function wordsOf(item: JsonValue | undefined): string[] {
  if (typeof item === 'object' && item !== null) return Object.values(item).flatMap(wordsOf);
  return (
    String(item)
      .toLowerCase()
      .match(/\p{Script=Han}|[\p{L}\p{N}]+/gu) ?? []
  );
}

class Pairs {
  readonly sources: number[];
  readonly #before: readonly JsonValue[];
  readonly #after: readonly JsonValue[];
  readonly #free: Set<number>;

  constructor(before: readonly JsonValue[], after: readonly JsonValue[]) {
    this.#before = before;
    this.#after = after;
    this.sources = after.map(() => NONE);
    this.#free = new Set(before.keys());
  }

  /** Items with equal keys pair in order, but one that has kept its place keeps it. */
  byKey(keyOf: (item: JsonValue) => string | undefined): void {
    const oldKeys = this.#before.map((item, index) => (this.#free.has(index) ? keyOf(item) : undefined));
    const newKeys = this.#after.map((item, index) => (this.sources[index] === NONE ? keyOf(item) : undefined));
    const isSameLength = oldKeys.length === newKeys.length;
    for (const [index, key] of newKeys.entries())
      if (isSameLength && key && key === oldKeys[index]) this.#pair(index, index);
    const waiting = new Map<string | undefined, number[]>();
    for (const source of [...this.#free].reverse()) {
      if (waiting.get(oldKeys[source])?.push(source) === undefined) waiting.set(oldKeys[source], [source]);
    }
    for (const [index, key] of newKeys.entries())
      if (key && this.sources[index] === NONE) this.#pair(index, waiting.get(key)?.pop());
  }

  /** Only words that occur in a single old item count, since the others tell no item from another. */
  byWords(): void {
    if (this.#free.size === 0 || !this.sources.includes(NONE)) return;
    const oldWords = this.#before.map((item) => new Set(wordsOf(item)));
    const owners = new Map<string, number>();
    for (const [index, words] of oldWords.entries())
      for (const word of words) owners.set(word, owners.has(word) ? NONE : index);
    const telling = (words: Set<string> | undefined): string[] =>
      [...(words ?? [])].filter((word) => owners.get(word) !== NONE);
    const sizes = oldWords.map((words) => telling(words).length);
    for (const [index, item] of this.#after.entries()) {
      if (this.sources[index] !== NONE) continue;
      const words = telling(new Set(wordsOf(item)));
      const votes = new Map<number | undefined, number>();
      for (const word of words) votes.set(owners.get(word), (votes.get(owners.get(word)) ?? 0) + 1);
      const isAlike = ([source, shared]: [number | undefined, number]): boolean =>
        source !== undefined && 4 * shared > words.length + (sizes[source] ?? 0);
      this.#pair(index, [...votes].find(isAlike)?.[0]);
    }
  }

  /** Pairs each stretch of new items with the stretch of old ones that followed the same neighbour. */
  byPlace(loosely: boolean): void {
    for (let start = 0; start < this.sources.length; start++) {
      if (this.sources[start] !== NONE) continue;
      const first = (this.sources[start - 1] ?? NONE) + 1;
      let [added, removed] = [0, 0];
      while (this.sources[start + added] === NONE) added++;
      while (this.#free.has(first + removed)) removed++;
      if (loosely || added === removed)
        for (let step = 0; step < Math.min(added, removed); step++) this.#pair(start + step, first + step);
      start += added;
    }
  }

  /** Two items with different ids are never the same. */
  #pair(index: number, source: number | undefined): void {
    if (source === undefined || !this.#free.has(source)) return;
    const ids = [this.#before[source], this.#after[index]].map((item) => identityOf(item ?? null));
    if (ids[0] && ids[1] && ids[0] !== ids[1]) return;
    this.#free.delete(source);
    this.sources[index] = source;
  }
}
