import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../../shared/json.ts';

/** Whether the string at `node[key]` is excluded from translation. */
export type IsKept = (node: JsonObject, key: string) => boolean;

type StringProperty = { node: JsonObject; key: string; path: Path };

/** Builds the test for strings at or beneath `paths`. Undefined if there are no paths. */
export function keptAt(document: JsonValue, paths: readonly Path[] | undefined): IsKept | undefined {
  if (!paths?.length) return undefined;
  const keys = new Map<JsonObject, Set<string>>();
  for (const { node, key } of stringsAt(document, paths))
    keys.set(node, (keys.get(node) ?? new Set<string>()).add(key));
  return (node, key) => keys.get(node)?.has(key) ?? false;
}

/**
 * Finds the paths of the source's untranslated text nodes in a translation. They may have moved, so match by content.
 */
export function keptInTranslation(source: JsonValue, paths: readonly Path[], translation: JsonValue): Path[] {
  const spelling = ({ node }: StringProperty): string => JSON.stringify(node);
  const isWords = ({ node, key }: StringProperty): boolean => key === 'text' && /[\p{L}\p{N}]/u.test(String(node.text));
  const kept = new Set(stringsAt(source, paths).filter(isWords).map(spelling));
  return stringsAt(translation, [[]])
    .filter((found) => isWords(found) && kept.has(spelling(found)))
    .map(({ path }) => path);
}

/** The string properties at or beneath some paths. */
function stringsAt(document: JsonValue, paths: readonly Path[]): StringProperty[] {
  const found: StringProperty[] = [];
  const visit = (holder: JsonValue | undefined, value: JsonValue | undefined, path: Path): void => {
    if (typeof value === 'string' && isObject(holder)) found.push({ node: holder, key: String(path.at(-1)), path });
    const children = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
    for (const [step, child] of children) visit(value, child, [...path, step]);
  };
  for (const path of paths) visit(valueAt(document, path.slice(0, -1)), valueAt(document, path), path);
  return found;
}
