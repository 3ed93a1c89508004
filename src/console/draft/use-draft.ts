import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatPath, type JsonObject, type JsonValue, own, type Path, valueAt } from '../../shared/json.ts';
import { isEqual, withValue } from '../lib/json.ts';
import { readStored, writeStored } from '../lib/storage.ts';
import { merge } from './merge.ts';

/**
 * A draft as it is kept in local storage. `value` is the user's edit of `base`, `clashes` are the paths of unresolved
 * merge conflicts, and `unparsed` is typed JSON that is not valid yet.
 */
type StoredDraft = { base: JsonObject; value: JsonObject; clashes: Path[]; choices?: Choices; unparsed?: string };

/**
 * For each clash, by its formatted path, the merged value with my side of the conflict and with theirs. Both have the
 * paragraphs that only one of us changed.
 */
type Choices = Record<string, { mine?: JsonValue; theirs?: JsonValue }>;

export type Draft = Omit<StoredDraft, 'base' | 'choices'> & {
  stored: JsonObject;
  isDirty: boolean;
  /** The changes were typed in an earlier visit, and restored from local storage. */
  isRecovered: boolean;
  set(value: JsonObject, unparsed?: string): void;
  /** What the value at a clash would be if their side won. */
  theirsAt(clash: Path): JsonValue | undefined;
  settle(clash: Path, winner: 'mine' | 'theirs'): void;
  /** Call it once `sent` is saved. Anything typed while the save was under way remains a draft. */
  saved(sent: JsonObject): void;
  /** Moves the remaining changes to the draft of that name, as when a new node has received its id. */
  moveTo(name: string): void;
  discard(): void;
};

/** The user's unsaved changes to `stored`. They are kept in local storage, and merged with each newer `stored`. */
export function useDraft(name: string, stored: JsonObject): Draft {
  const key = keyOf(name);
  const [kept, setKept] = useState(() => readStored<StoredDraft>(key));
  const [isRecovered, setRecovered] = useState(kept !== undefined);
  const latest = useRef(kept);
  const { value, clashes, choices } = useMemo(() => rebase(kept, stored), [kept, stored]);
  const theirsAt = (clash: Path): JsonValue | undefined => withTheirs(value, clash, choices, stored);

  function keep(next: StoredDraft | undefined): void {
    latest.current = next && (next.unparsed !== undefined || !isEqual(next.base, next.value)) ? next : undefined;
    if (!latest.current) setRecovered(false);
    writeStored(key, latest.current);
    setKept(latest.current);
  }

  useEffect(() => {
    // Store the draft again, as another tab may have overwritten it. If that fails, the browser asks before leaving.
    function onLeave(event: Event): void {
      if (latest.current && !writeStored(key, latest.current)) event.preventDefault();
    }
    addEventListener('beforeunload', onLeave);
    return () => removeEventListener('beforeunload', onLeave);
  }, [key]);

  const isDirty = kept?.unparsed !== undefined || !isEqual(value, stored);
  return {
    value,
    stored,
    clashes,
    unparsed: kept?.unparsed,
    isDirty,
    isRecovered: isRecovered && isDirty,
    set: (next, unparsed) => keep({ base: stored, value: next, clashes, choices, unparsed }),
    theirsAt,
    settle: (clash, winner) =>
      keep({
        base: stored,
        value: winner === 'mine' ? value : withValue(value, clash, theirsAt(clash)),
        choices,
        clashes: clashes.filter((it) => it !== clash),
        unparsed: kept?.unparsed,
      }),
    saved(sent) {
      const typedSince = latest.current !== kept && latest.current;
      setRecovered(false);
      keep(typedSince ? { ...typedSince, base: sent, clashes: [] } : undefined);
    },
    moveTo(next) {
      writeStored(keyOf(next), latest.current);
      keep(undefined);
    },
    discard: () => keep(undefined),
  };
}

function keyOf(name: string): string {
  return `draft:${name}`;
}

/** The value at a clash with their side of it, and with what has been typed elsewhere in that value since. */
function withTheirs(
  value: JsonObject,
  clash: Path,
  choices: Choices | undefined,
  stored: JsonObject,
): JsonValue | undefined {
  const choice = own(choices ?? {}, formatPath(clash));
  return choice ? merge(choice.mine, choice.theirs, valueAt(value, clash), []) : valueAt(stored, clash);
}

/** Reapplies a draft to the node as it is stored now. */
function rebase(kept: StoredDraft | undefined, stored: JsonObject): Pick<StoredDraft, 'value' | 'clashes' | 'choices'> {
  if (!kept) return { value: stored, clashes: [] };
  const found = [...kept.clashes];
  const value = merge(kept.base, kept.value, stored, found) as JsonObject;
  // The same merge, with their side winning each conflict, gives what "Use theirs" would leave.
  const withTheirSides = kept.clashes.reduce(
    (all, clash) => withValue(all, clash, withTheirs(kept.value, clash, kept.choices, kept.base)),
    kept.value,
  );
  const theirs = merge(kept.base, stored, withTheirSides, []);
  const open = found.filter((path) => !isEqual(valueAt(value, path), valueAt(theirs, path)));
  const clashes = [...new Map(open.map((path) => [formatPath(path), path])).values()];
  const choices = clashes.map((it) => [formatPath(it), { mine: valueAt(value, it), theirs: valueAt(theirs, it) }]);
  return { value, clashes, choices: Object.fromEntries(choices) };
}
