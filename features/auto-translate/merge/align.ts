import { isDeepStrictEqual } from 'node:util';
import { canonicalJson, isObject, type JsonValue } from 'dragoman-cms/feature';

const NONE = -1;
/** A text that shares fewer of its words than this with its earlier self may be about something else. */
const SAME_SUBJECT = 0.8;
/** The most words that a short text has. */
const SHORT = 30;

type Alignment = {
  /** For each new item, its index among the old ones, or -1. */
  sources: number[];
  /** The new items that were paired by their place alone. */
  guessed: Set<number>;
  /** Those of them whose stretch has grown or shrunk, so that even their place is in doubt. */
  uneven: Set<number>;
};

/**
 * Tells which item of `before` each item of `after` is: by `id` or `_key`, else by equal content, else by equal strings,
 * else by mostly the same words, else by having been changed in place. `isEdit` says that a translator made `after`.
 * They change the text and leave the rest, so an unchanged value that no other item has is enough, and stretches of
 * unequal length are paired too, from their start.
 */
export function align(before: readonly JsonValue[], after: readonly JsonValue[], { isEdit = false } = {}): Alignment {
  if (isDeepStrictEqual(before, after)) return { sources: [...after.keys()], guessed: new Set(), uneven: new Set() };
  const pairs = new Pairs(before, after);
  pairs.byKey(identityOf);
  pairs.byKey(canonicalJson);
  if (isEdit) pairs.byUniqueValue();
  else pairs.byKey((item) => String(leavesOf(item).filter((leaf) => /:".*\p{L}/u.test(leaf))));
  pairs.byWords();
  pairs.byPlace(isEdit);
  return pairs;
}

/** The share of their words that two values have in common, from 0 to 1 (Dice's coefficient). */
export function likeness(one: JsonValue | undefined, other: JsonValue | undefined): number {
  const [words, others] = [new Set(lowerCaseWordsIn(one ?? '')), new Set(lowerCaseWordsIn(other ?? ''))];
  return (2 * [...words].filter((word) => others.has(word)).length) / Math.max(1, words.size + others.size);
}

/**
 * Whether a changed text is surely still about the same thing. In a short one, such as a name, a single word can tell
 * soup from lobster, so it may only have gained words.
 */
export function isSameSubject(before: JsonValue | undefined, after: JsonValue): boolean {
  const [words, others] = [lowerCaseWordsIn(before ?? ''), new Set(lowerCaseWordsIn(after))];
  return likeness(before, after) >= SAME_SUBJECT && (words.length > SHORT || words.every((word) => others.has(word)));
}

export function identityOf(item: JsonValue): string | undefined {
  const id = isObject(item) ? (item.id ?? item._key) : undefined;
  return typeof id === 'string' || typeof id === 'number' ? canonicalJson(id) : undefined;
}

function lowerCaseWordsIn(item: JsonValue | undefined): string[] {
  if (typeof item === 'object' && item !== null) return Object.values(item).flatMap(lowerCaseWordsIn);
  return (
    String(item)
      .toLowerCase()
      .match(/\p{Script=Han}|[\p{L}\p{N}]+/gu) ?? []
  );
}

/** Each string, number and flag in an item, as `key:JSON`. */
function leavesOf(item: JsonValue | undefined, key = ''): string[] {
  if (typeof item !== 'object' || item === null) return [`${key}:${JSON.stringify(item)}`];
  return Object.entries(item).flatMap(([step, child]) => leavesOf(child, Array.isArray(item) ? key : step));
}

/** For each key, the index of the only list that has it, or -1 if several do. */
function ownersOf(lists: Iterable<string>[]): Map<string, number> {
  const owners = new Map<string, number>();
  for (const [index, keys] of lists.entries())
    for (const key of new Set(keys)) owners.set(key, owners.has(key) ? NONE : index);
  return owners;
}

class Pairs {
  readonly sources: number[];
  readonly guessed = new Set<number>();
  readonly uneven = new Set<number>();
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

  /** Pairs an old and a new item that alone have some value, such as a price, unless another value says otherwise. */
  byUniqueValue(): void {
    const leaves = this.#after.map((item) => leavesOf(item));
    const [oldOwners, newOwners] = [ownersOf(this.#before.map((item) => leavesOf(item))), ownersOf(leaves)];
    for (const [index, own] of leaves.entries()) {
      const votes = new Set(own.map((leaf) => (newOwners.get(leaf) === index ? (oldOwners.get(leaf) ?? NONE) : NONE)));
      votes.delete(NONE);
      if (this.sources[index] === NONE && votes.size === 1) this.#pair(index, [...votes][0]);
    }
  }

  /** Only words that occur in a single old item count, since the others tell no item from another. */
  byWords(): void {
    if (this.#free.size === 0 || !this.sources.includes(NONE)) return;
    const oldWords = this.#before.map((item) => new Set(lowerCaseWordsIn(item)));
    const owners = ownersOf(oldWords);
    const telling = (words: Set<string> | undefined): string[] =>
      [...(words ?? [])].filter((word) => owners.get(word) !== NONE);
    const sizes = oldWords.map((words) => telling(words).length);
    for (const [index, item] of this.#after.entries()) {
      if (this.sources[index] !== NONE) continue;
      const words = telling(new Set(lowerCaseWordsIn(item)));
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
      const length = loosely || added === removed ? Math.min(added, removed) : 0;
      for (let step = 0; step < length; step++) {
        if (!this.#pair(start + step, first + step)) continue;
        this.guessed.add(start + step);
        if (added !== removed) this.uneven.add(start + step);
      }
      start += added;
    }
  }

  /** Two items with different ids are never the same. Returns whether they were paired. */
  #pair(index: number, source: number | undefined): boolean {
    if (source === undefined || !this.#free.has(source)) return false;
    const ids = [this.#before[source], this.#after[index]].map((item) => identityOf(item ?? null));
    if (ids[0] && ids[1] && ids[0] !== ids[1]) return false;
    this.#free.delete(source);
    this.sources[index] = source;
    return true;
  }
}
