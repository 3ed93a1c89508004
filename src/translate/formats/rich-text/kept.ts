import { isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../../base/json.ts';

/** Whether the string under a key of a node is to be left alone. */
export type IsKept = (node: JsonObject, key: string) => boolean;

type Found = { node: JsonObject; key: string; path: Path };

/** Undefined when nothing is kept. */
export function keptAt(document: JsonValue, paths: readonly Path[] | undefined): IsKept | undefined {
  if (!paths?.length) return undefined;
  const keys = new Map<JsonObject, Set<string>>();
  for (const { node, key } of stringsAt(document, paths))
    keys.set(node, (keys.get(node) ?? new Set<string>()).add(key));
  return (node, key) => keys.get(node)?.has(key) ?? false;
}

/** Where the kept words of a source stand in its translation, whose nodes may have moved. */
export function keptInTranslation(source: JsonValue, paths: readonly Path[], translation: JsonValue): Path[] {
  const spelling = ({ node }: Found): string => JSON.stringify(node);
  const isWords = ({ node, key }: Found): boolean => key === 'text' && /[\p{L}\p{N}]/u.test(String(node.text));
  const kept = new Set(stringsAt(source, paths).filter(isWords).map(spelling));
  return stringsAt(translation, [[]])
    .filter((found) => isWords(found) && kept.has(spelling(found)))
    .map(({ path }) => path);
}

/** The string properties at or beneath some paths. */
function stringsAt(document: JsonValue, paths: readonly Path[]): Found[] {
  const found: Found[] = [];
  const visit = (holder: JsonValue | undefined, value: JsonValue | undefined, path: Path): void => {
    if (typeof value === 'string' && isObject(holder)) found.push({ node: holder, key: String(path.at(-1)), path });
    const children = Array.isArray(value) ? value.entries() : isObject(value) ? Object.entries(value) : [];
    for (const [step, child] of children) visit(value, child, [...path, step]);
  };
  for (const path of paths) visit(valueAt(document, path.slice(0, -1)), valueAt(document, path), path);
  return found;
}
