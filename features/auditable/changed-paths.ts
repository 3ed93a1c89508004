import { type AuditRecord, formatPath, isObject, type JsonObject, type Path, valueAt } from 'dragoman-cms/feature';

const MAX_PATHS = 200;
const MAX_PATH_LENGTH = 500;

type Value = JsonObject[string];

/**
 * The deepest paths at which two states of a node differ, ignoring `_system`: `['author/name', 'tags[1]']`. Those
 * beyond `MAX_PATHS` are only counted, in `morePaths`.
 */
export function changedPaths(before: JsonObject, after: JsonObject): Pick<AuditRecord, 'paths' | 'morePaths'> {
  const paths: string[] = [];
  let more = 0;
  const compare = (a: Value, b: Value, path: Path): void => {
    const steps = childSteps(a, b);
    for (const step of steps ?? []) compare(valueAt(a, [step]), valueAt(b, [step]), [...path, step]);
    if (steps || a === b) return;
    if (paths.length < MAX_PATHS) paths.push(formatPath(path).slice(0, MAX_PATH_LENGTH));
    else more++;
  };
  compare({ ...before, _system: null }, { ...after, _system: null }, []);
  return { paths, morePaths: more || undefined };
}

/** The keys or indexes that either value has. Undefined unless both are objects or both are arrays. */
function childSteps(a: Value, b: Value): Path | undefined {
  if (Array.isArray(a) && Array.isArray(b)) return [...(a.length > b.length ? a : b).keys()];
  return isObject(a) && isObject(b) ? Object.keys({ ...a, ...b }) : undefined;
}
