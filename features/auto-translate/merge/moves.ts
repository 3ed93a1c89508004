import { isDeepStrictEqual as isSame } from 'node:util';
import { canonicalJson, isObject, type Path, valueAt } from 'dragoman-cms/feature';
import { isContainer } from '../field-rules.ts';
import { likeness } from './align.ts';
import { changeState, childState, type FieldState, hasHumanWork, hasLocks } from './state.ts';
import type { MergeField, Value } from './types.ts';

/** A value that is renamed and reworded in one save is recognised while it keeps this much of its words. */
const SAME_VALUE = 0.6;

/** A value that the master no longer has in its old place, and one that is new in its place. */
type Departure = Pick<MergeField, 'base' | 'value' | 'state' | 'oldPath'>;
type Arrival = Pick<MergeField, 'base' | 'source' | 'rules' | 'oldPath'>;

/**
 * Recognises a property that the master has renamed or moved: a value that leaves one place and comes to another in the
 * same merge. It goes by content, so a `PUT` is as good as a `PATCH` with `move`.
 */
export class Moves {
  /** By the JSON of their path in the translation. */
  readonly #departures = new Map<string, Departure>();
  readonly #arrivals: Arrival[] = [];
  /** The departures whose place has been given another value, by the JSON of their path. */
  readonly #overwritten = new Set<string>();
  /** By the JSON of the path in the master that each has come to. Set by `match`. */
  #matched: Map<string, Departure> | undefined;

  /** Before `match`, takes note of a field. After it, gives the field with the translation that has moved there. */
  visit(field: MergeField): MergeField | undefined {
    const { base, source, state, rules } = field;
    if (this.#matched) {
      const departure = this.#matched.get(JSON.stringify(rules.path));
      return departure && { ...field, ...departure };
    }
    const isReshaped = kindOf(base) !== kindOf(source);
    if (isReshaped) this.#leaveWithProperties(field);
    const isOverwritten = !isReshaped && !isContainer(source) && !isSame(base, source);
    if (isOverwritten && rules.text() && hasHumanWork(state)) {
      this.leave(field);
      this.#overwritten.add(JSON.stringify(field.oldPath));
    }
    if (source !== undefined && (isReshaped || isOverwritten) && !hasLocks(state)) this.#arrivals.push(field);
    // The merge does not look inside a locked field, which may have moved down into its own place.
    if (isReshaped && state.locked) this.#arriveInside(field);
    return undefined;
  }

  /** Takes note of a value that has left its place. An array's item can move only as a whole. */
  leave({ base, value, state, oldPath }: Departure): void {
    if (base !== undefined && (value !== undefined || hasHumanWork(state)))
      this.#departures.set(JSON.stringify(oldPath), { base, value, state, oldPath });
  }

  /** Pairs arrivals with departures, outermost first. Returns whether anything has moved. */
  match(): boolean {
    const matched = new Map<string, Departure>();
    this.#matched = matched;
    if (this.#departures.size === 0) return false;
    const byContent = new Map<string, Departure[]>();
    for (const departure of this.#departures.values()) {
      const content = canonicalJson(departure.base ?? null);
      if (!byContent.get(content)?.push(departure)) byContent.set(content, [departure]);
    }
    const arrived = new Set(this.#arrivals.map(({ source }) => canonicalJson(source ?? null)));
    const reworded = [...byContent]
      .flatMap(([content, departures]) => (arrived.has(content) ? [] : departures))
      .filter(({ state, oldPath }) => typeof oldPath.at(-1) === 'string' && hasHumanWork(state))
      .filter(({ oldPath }) => !this.#overwritten.has(JSON.stringify(oldPath)));

    const [taken, aroundTaken] = [new Set<string>(), new Set<string>()];
    const isFree = ({ oldPath }: Departure): boolean =>
      !aroundTaken.has(JSON.stringify(oldPath)) && !prefixesOf(oldPath).some((it) => taken.has(it));
    for (const arrival of this.#arrivals) {
      const { source, base, rules } = arrival;
      if (prefixesOf(rules.path).some((it) => matched.has(it))) continue;
      const equal = (byContent.get(canonicalJson(source ?? null)) ?? []).filter(isFree);
      const isAlike = (it: Departure): boolean =>
        isFree(it) && kindOf(it.base) === kindOf(source) && likeness(it.base, source) >= SAME_VALUE;
      const found =
        bestOf(equal, arrival) ?? (base === undefined ? bestOf(reworded.filter(isAlike), arrival) : undefined);
      if (!found) continue;
      matched.set(JSON.stringify(rules.path), found);
      taken.add(JSON.stringify(found.oldPath));
      for (const prefix of prefixesOf(found.oldPath)) aroundTaken.add(prefix);
    }
    return matched.size > 0;
  }

  /**
   * The tree without the states that have moved, so that their old places keep no lock and report no loss. A place that
   * still has a text does keep its lock.
   */
  withoutMoved(state: FieldState): FieldState {
    const moved = [...(this.#matched?.values() ?? [])].filter(
      (it) => hasHumanWork(it.state) && !(it.state.locked && this.#overwritten.has(JSON.stringify(it.oldPath))),
    );
    return moved.reduce((tree, { oldPath }) => changeState(tree, oldPath, () => ({})), state);
  }

  #arriveInside({ source, rules, oldPath }: Arrival): void {
    for (const [key, child = null] of isContainer(source) ? Object.entries(source) : []) {
      const step = Array.isArray(source) ? Number(key) : key;
      const inside = { base: undefined, source: child, rules: rules.child(step, child), oldPath: [...oldPath, step] };
      this.#arrivals.push(inside);
      this.#arriveInside(inside);
    }
  }

  #leaveWithProperties(departure: Departure): void {
    this.leave(departure);
    const { base, value, state, oldPath } = departure;
    if (!isContainer(base) || !isObject(base) || state.locked) return;
    for (const [key, child] of Object.entries(base)) {
      const inside = { base: child, value: valueAt(value, [key]), state: childState(state, key) };
      this.#leaveWithProperties({ ...inside, oldPath: [...oldPath, key] });
    }
  }
}

/**
 * Chooses which of several matching departures has moved to `arrival`: the one with the same key, else one from the
 * same object, else the first. A number or boolean never takes the last choice, since those are often equal by chance.
 */
function bestOf(departures: Departure[], { rules, oldPath: path, source }: Arrival): Departure | undefined {
  const isProperty = typeof path.at(-1) === 'string';
  return (
    departures.find(({ oldPath }) => isProperty && oldPath.at(-1) === path.at(-1)) ??
    departures.find(({ oldPath }) => isSame(oldPath.slice(0, -1), path.slice(0, -1))) ??
    (isContainer(source) || rules.text() ? departures[0] : undefined)
  );
}

function kindOf(value: Value): 'absent' | 'field' | 'array' | 'object' {
  if (value === undefined) return 'absent';
  return isContainer(value) ? (Array.isArray(value) ? 'array' : 'object') : 'field';
}

/** The JSON of a path and of each of its ancestors. */
function prefixesOf(path: Path): string[] {
  return path.map((_, depth) => JSON.stringify(path.slice(0, depth + 1)));
}
