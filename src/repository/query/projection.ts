import { expectObject } from '../../base/check-json.ts';
import { DragomanError } from '../../base/errors.ts';
import { isObject, type JsonObject } from '../../shared/json.ts';

/**
 * Compiles a query's `_fields` into a function that trims a row. `{title: 1}` keeps only the listed dotted paths, and
 * `{title: 0}` drops them; the two cannot be mixed. `_doc` is always kept.
 */
export function projection(fields: unknown): <T extends JsonObject>(node: T) => T {
  const entries = Object.entries(expectObject(fields ?? {}, '_fields')).filter(([path]) => path !== '_doc');
  const keeps = entries.some(([, wanted]) => wanted);
  if (keeps && entries.some(([, wanted]) => !wanted)) {
    throw new DragomanError('invalid', '_fields either lists the paths to keep (1) or the paths to leave out (0)');
  }
  const project = (value: unknown, level: Level): unknown => {
    if (Array.isArray(value)) return value.map((item) => project(item, level));
    if (!isObject(value)) return value;
    const properties = Object.entries(value).flatMap(([key, child]) => {
      const named = level.get(key);
      if (!named || named.isWhole) return Boolean(named) === keeps ? [[key, child]] : [];
      named.below ??= levelOf(named.rests);
      return [[key, project(child, named.below)]];
    });
    return Object.fromEntries(properties);
  };
  const top = levelOf(entries.map(([path]) => path));
  return (node) => (top.size === 0 ? node : { ...(project(node, top) as typeof node), _doc: node._doc });
}

/**
 * Paths grouped by their first step, so that a row costs the same however many there are. `isWhole` says that one ends
 * there. The `rests` of the others are grouped only once a row has that key.
 */
type Level = Map<string, { isWhole: boolean; rests: string[]; below?: Level }>;

function levelOf(paths: readonly string[]): Level {
  const level: Level = new Map();
  for (const path of paths) {
    const dot = path.indexOf('.');
    const key = dot < 0 ? path : path.slice(0, dot);
    const named = level.get(key) ?? { isWhole: false, rests: [] };
    if (dot < 0) named.isWhole = true;
    else named.rests.push(path.slice(dot + 1));
    level.set(key, named);
  }
  return level;
}
