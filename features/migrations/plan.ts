/** What a migration does to one node's properties. Free of I/O. */
import { isDeepStrictEqual } from 'node:util';
import { DragomanError, formatPath, isObject, type JsonObject, type JsonValue, type Path } from 'dragoman-cms/feature';
import type { PropertyChange } from 'dragoman-cms/features/auto-translate';

/** A property is named by a dotted path that passes through arrays: `sections.heading` is that of each section. */
export type MigrationPlan = { type: string; rename?: Record<string, string>; fill?: JsonObject; drop?: string[] };

/** Each path is compared with all others, and looked for in each node. */
const MAX_PATHS = 1000;

/** Splits `sections.heading` into `['sections']` and `heading`. */
export function splitPath(path: string): [parents: string[], key: string] {
  const steps = path.split('.');
  return [steps.slice(0, -1), steps.at(-1) ?? ''];
}

/** Refuses a plan that would do something else when it is run twice, or that touches more than properties. */
export function checkPlan({ rename = {}, fill = {}, drop = [] }: MigrationPlan): void {
  const refuse = (message: string): never => {
    throw new DragomanError('invalid', message);
  };
  const [leaving, arriving] = [
    [...Object.keys(rename), ...drop],
    [...Object.values(rename), ...Object.keys(fill)],
  ];
  if (leaving.length + arriving.length === 0) refuse('Say what to rename, fill or drop');
  if (leaving.length + arriving.length > MAX_PATHS) refuse(`A migration can name at most ${MAX_PATHS} properties`);
  for (const path of [...leaving, ...arriving]) {
    if (path.startsWith('_') || path.split('.').some((step) => !step || step === '__proto__' || /\[\d*\]/.test(step)))
      refuse(`"${path}" is no property; write it as title or sections.heading, with no array index`);
  }
  for (const [from, to] of Object.entries(rename)) {
    if (String(splitPath(from)[0]) !== String(splitPath(to)[0]))
      refuse(`Cannot rename "${from}" to "${to}": only the last step of a path can change`);
  }
  for (const [at, path] of leaving.entries()) {
    const clash = [...leaving.slice(0, at), ...leaving.slice(at + 1), ...arriving].find((it) =>
      `${it}.`.startsWith(`${path}.`),
    );
    if (clash) refuse(`"${clash}" is used while "${path}" goes away; do that in two migrations`);
  }
}

/** Applies the plan to a copy of `content`. Throws `conflict` if a rename would overwrite another value. */
export function changeFor({ rename = {}, fill = {}, drop = [] }: MigrationPlan): PropertyChange {
  return (given, { fills = true } = {}) => {
    const content = structuredClone(given);
    const moves: { from: Path; to?: Path }[] = [];
    for (const [path, newPath] of [...Object.entries(rename), ...drop.map((it) => [it] as const)]) {
      const [[parents, key], newKey] = [splitPath(path), newPath && splitPath(newPath)[1]];
      for (const [holder, at] of holdersOf(content, parents)) {
        if (!Object.hasOwn(holder, key)) continue;
        if (newKey && hasValue(holder, newKey) && !isDeepStrictEqual(holder[newKey], holder[key]))
          throw new DragomanError('conflict', `${formatPath([...at, newKey])} already has another value`);
        if (newKey) holder[newKey] = holder[key];
        delete holder[key];
        moves.push({ from: [...at, key], to: newKey ? [...at, newKey] : undefined });
      }
    }
    for (const [path, value] of fills ? Object.entries(fill) : []) {
      const [parents, key] = splitPath(path);
      for (const [holder] of holdersOf(content, parents))
        if (!hasValue(holder, key)) holder[key] = structuredClone(value);
    }
    return { content, moves };
  };
}

function hasValue(holder: JsonObject, key: string): boolean {
  return Object.hasOwn(holder, key) && holder[key] !== null;
}

/** The objects at a path, each with its place. */
function holdersOf(value: JsonValue | undefined, steps: string[], at: Path = []): [JsonObject, Path][] {
  if (Array.isArray(value)) return value.flatMap((item, index) => holdersOf(item, steps, [...at, index]));
  if (!isObject(value)) return [];
  const [step, ...rest] = steps;
  if (step === undefined) return [[value, at]];
  return Object.hasOwn(value, step) ? holdersOf(value[step], rest, [...at, step]) : [];
}
