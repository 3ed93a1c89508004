import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../../shared/json.ts';

/** An object or array, and the key or index of one of its strings. */
export type Holder = JsonObject | JsonValue[];
type Step = Path[number];
type StringProperty = { holder: Holder; key: Step; path: Path };

/** Some of a document's strings. They are known by their holders, so the set also serves a tree made of its nodes. */
export class StringSet {
  readonly #keys = new Map<Holder, Set<Step>>();

  /** The strings at or beneath `paths`. */
  constructor(document: JsonValue, paths: readonly Path[] = []) {
    for (const { holder, key } of stringsAt(document, paths)) this.add(holder, key);
  }

  get isEmpty(): boolean {
    return this.#keys.size === 0;
  }

  add(holder: Holder, key: Step): void {
    this.#keys.set(holder, (this.#keys.get(holder) ?? new Set<Step>()).add(key));
  }

  has(holder: Holder, key: Step): boolean {
    return this.#keys.get(holder)?.has(key) ?? false;
  }
}

/**
 * Finds the paths of the source's untranslated strings in a translation. They may have moved, so match by content: a
 * leaf as a whole, since its words alone may also stand in translated text, and a field by its key and value.
 */
export function keptInTranslation(source: JsonValue, paths: readonly Path[], translation: JsonValue): Path[] {
  const textOf = ({ holder, key }: StringProperty): string => String(valueAt(holder, [key]));
  const spelling = (found: StringProperty): string =>
    JSON.stringify(/^(?:text|value|insert)$/.test(String(found.key)) ? found.holder : [found.key, textOf(found)]);
  const isWords = (found: StringProperty): boolean => /[\p{L}\p{N}]/u.test(textOf(found));
  const kept = new Set(stringsAt(source, paths).filter(isWords).map(spelling));
  return stringsAt(translation, [[]])
    .filter((found) => isWords(found) && kept.has(spelling(found)))
    .map(({ path }) => path);
}

/** The strings at or beneath some paths. */
function stringsAt(document: JsonValue, paths: readonly Path[]): StringProperty[] {
  const found: StringProperty[] = [];
  const visit = (holder: JsonValue | undefined, value: JsonValue | undefined, path: Path): void => {
    if (typeof value === 'string' && typeof holder === 'object' && holder !== null)
      found.push({ holder, key: path.at(-1) ?? '', path });
    const children = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
    for (const [step, child] of children) visit(value, child, [...path, step]);
  };
  for (const path of paths) visit(valueAt(document, path.slice(0, -1)), valueAt(document, path), path);
  return found;
}
