/** What is stored about each value of a translation. Member names are stored keys, so renaming one needs a migration. */
import type { JsonValue, Path } from 'dragoman-cms/feature';
import { approveSegments, type RecordSummary, type SegmentRecord, summarize } from 'dragoman-cms/translation';

/**
 * States form a sparse tree in the shape of the translation. A value without one is unlocked and current, and was
 * written by the machine, so most translations store nothing.
 */
export type FieldState = {
  /** Absent while the value is current, that is, answers the master as it was last merged. */
  status?: Status;
  origin?: Origin;
  /** The value stays, whatever happens to the master. An object or array is locked as a whole. */
  locked?: true;
  /** By key or index in the translation. */
  children?: Record<string, FieldState>;
  /** For each item of an array that a person has rearranged, its index in the master; -1 for one of their own. */
  sources?: number[];
  /**
   * For each item of an array, a number that stays with it when it moves. It stands in for an id in the ids of
   * segments. Absent while each item's number is its index.
   */
  serials?: number[];
  /** On a confirmed object or array: the older source whose shape it still has. */
  shape?: JsonValue;
};

/**
 * How a value that is not current stands to its source. `merge-field.ts` makes the transitions that the master and the
 * machine cause, `edits.ts` those of a write, and `actions.ts` the rest. docs/internals/architecture.md has them as a table.
 */
export type Status = Behind &
  (
    | { name: 'pending'; redo?: Redo }
    | { name: 'failed'; problem: FieldProblem }
    /** The value stays until a person decides. Without a lock, that holds only until the source changes again. */
    | { name: 'stale'; redo?: Redo; suggestion?: Replacement; problem?: FieldProblem }
  );

type Behind = {
  /** The source that the translation answers. Absent if it answers none, as when the source stands in for it. */
  base?: JsonValue;
  /**
   * The outdated translation, kept here while the field shows its source instead. That happens when the old text would
   * mislead beside its array item's new values, such as an old description beside a new price.
   */
  hidden?: JsonValue;
};

/** Why an unchanged source is translated again. `rewrite` keeps no person's wording, and `fresh` uses no memory either. */
export type Redo = 'update' | 'rewrite' | 'fresh';

/** Who wrote a value, and how. */
export type Origin = {
  /** The last person to write any of it. */
  editor?: string;
  /** Which translated segment answers which source segment. Machine text needs none. */
  segments?: SegmentRecord;
  /** On an edit that has no `segments` yet, as in format 1: the machine's text that the person started from. */
  machine?: JsonValue;
  /** It was approved as it is. */
  approved?: true;
  /** Set in an array item that was rewritten past recognition. Memory learns nothing from it. */
  doubt?: Doubt;
  pseudo?: true;
  /** A hash of the glossary entries that applied when the machine translated it. */
  terms?: string;
};

/**
 * Why a rewritten item may answer another one than it is taken to. `assumed`: several were rewritten, and are taken to
 * have kept their order. `uncertain`: some were added or removed beside it too, or the master has since changed one of
 * them, so status asks for a check.
 */
export type Doubt = 'assumed' | 'uncertain';

/** A translation of a field's present source. `losesEdits` says that it lacks some of a person's wording. */
export type Replacement = { value: JsonValue; origin?: Origin; losesEdits: boolean };

export type FieldProblem = { code: string; message: string };

export function childState({ children }: FieldState, step: string | number): FieldState {
  return (children && Object.hasOwn(children, step) && children[step]) || {};
}

/** The `serials` of an array of `length` items after a change. `from` has each item's earlier index, or -1. */
export function movedSerials({ serials }: FieldState, length: number, from: readonly number[]): number[] | undefined {
  let next = (serials ?? []).reduce((highest, serial) => Math.max(highest, serial + 1), length);
  const moved = from.map((index) => (index < 0 ? next++ : (serials?.[index] ?? index)));
  return moved.every((serial, index) => serial === index) ? undefined : moved;
}

/** The first truthy result of `pick`, from this state down. */
export function findInState<T>(state: FieldState, pick: (state: FieldState) => T | undefined): T | undefined {
  let found = pick(state);
  for (const child of Object.values(state.children ?? {})) found ||= findInState(child, pick);
  return found;
}

/** A person who wrote this value, or some of what is in it. */
export function editorOf(state: FieldState): string | undefined {
  return findInState(state, ({ origin }) => origin?.editor);
}

export function hasLocks(state: FieldState): boolean {
  return findInState(state, ({ locked }) => locked) === true;
}

/** Whether a person has edited, locked or rearranged anything at or beneath this value. */
export function hasHumanWork(state: FieldState): boolean {
  return Boolean(findInState(state, ({ origin, locked, sources }) => origin?.editor ?? locked ?? sources));
}

/** A merge asks several times, and a record can have thousands of spans. States are never changed in place. */
const summaries = new WeakMap<Origin, RecordSummary>();

/** What a value's segment record says of it, if it has one. */
export function summaryOf({ origin }: FieldState): RecordSummary | undefined {
  if (!origin?.segments) return undefined;
  const text = { source: null, value: null, record: origin.segments };
  const summary = summaries.get(origin) ?? summarize(origin.approved ? approveSegments(text) : text);
  summaries.set(origin, summary);
  return summary;
}

/** Whether the machine wrote any sentence of a text. */
export function hasMachineText({ origin }: FieldState): boolean {
  return origin?.segments?.spans.some((span) => span.editor === undefined) ?? origin?.editor === undefined;
}

export function problemOf({ status }: FieldState): FieldProblem | undefined {
  return status?.name === 'pending' ? undefined : status?.problem;
}

/** The object, or undefined if none of its members is defined. */
export function unlessBlank<T extends object>(object: T): T | undefined {
  return Object.values(object).some((value) => value !== undefined) ? object : undefined;
}

export function withChildren(state: FieldState, children: (readonly [string | number, FieldState])[]): FieldState {
  const kept = children.filter(([, child]) => unlessBlank(child));
  return { ...state, children: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

/** A copy of the tree with the state at `path` changed. */
export function changeState(
  state: FieldState,
  [step, ...rest]: Path,
  change: (state: FieldState) => FieldState,
): FieldState {
  if (step === undefined) return change(state);
  const others = Object.entries(state.children ?? {}).filter(([key]) => key !== String(step));
  return withChildren(state, [...others, [step, changeState(childState(state, step), rest, change)]]);
}

/** A copy of the tree with every state changed. */
export function mapStates(state: FieldState, change: (state: FieldState) => FieldState): FieldState {
  const children = Object.entries(state.children ?? {}).map(([key, child]) => [key, mapStates(child, change)] as const);
  return withChildren(change(state), children);
}
