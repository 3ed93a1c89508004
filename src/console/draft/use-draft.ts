import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatPath, type JsonObject, type Path, valueAt } from '../../shared/json.ts';
import { isEqual, withValue } from '../lib/json.ts';
import { recall, remember } from '../lib/storage.ts';
import { merge } from './merge.ts';

/** `value` was made from `base`. `unparsed` is typed JSON that does not parse yet. */
type Kept = { base: JsonObject; value: JsonObject; clashes: Path[]; unparsed?: string };

export type Draft = Omit<Kept, 'base'> & {
  stored: JsonObject;
  isDirty: boolean;
  /** It was typed in an earlier visit. */
  isRecovered: boolean;
  set(value: JsonObject, unparsed?: string): void;
  settle(clash: Path, winner: 'mine' | 'theirs'): void;
  /** Says that `sent` is stored. What was typed since stays a draft. */
  saved(sent: JsonObject): void;
  /** Hands what is left to the draft of that name, as when a new node has got its id. */
  moveTo(name: string): void;
  discard(): void;
};

/** What a person has typed over `stored`. It outlives the tab, and is merged with each newer `stored`. */
export function useDraft(name: string, stored: JsonObject): Draft {
  const key = keyOf(name);
  const [kept, setKept] = useState(() => recall<Kept>(key));
  const [isRecovered, setRecovered] = useState(kept !== undefined);
  const latest = useRef(kept);
  const { value, clashes } = useMemo(() => rebase(kept, stored), [kept, stored]);

  function keep(next: Kept | undefined): void {
    latest.current = next && (next.unparsed !== undefined || !isEqual(next.base, next.value)) ? next : undefined;
    if (!latest.current) setRecovered(false);
    remember(key, latest.current);
    setKept(latest.current);
  }

  useEffect(() => {
    // Another tab may have written over the draft since. If it cannot be kept, the browser asks before leaving.
    function onLeave(event: Event): void {
      if (latest.current && !remember(key, latest.current)) event.preventDefault();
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
    set: (next, unparsed) => keep({ base: stored, value: next, clashes, unparsed }),
    settle: (clash, winner) =>
      keep({
        base: stored,
        value: winner === 'mine' ? value : withValue(value, clash, valueAt(stored, clash)),
        clashes: clashes.filter((it) => it !== clash),
        unparsed: kept?.unparsed,
      }),
    saved(sent) {
      const typedSince = latest.current !== kept && latest.current;
      setRecovered(false);
      keep(typedSince ? { ...typedSince, base: sent, clashes: [] } : undefined);
    },
    moveTo(next) {
      remember(keyOf(next), latest.current);
      keep(undefined);
    },
    discard: () => keep(undefined),
  };
}

function keyOf(name: string): string {
  return `draft:${name}`;
}

function rebase(kept: Kept | undefined, stored: JsonObject): Pick<Kept, 'value' | 'clashes'> {
  if (!kept) return { value: stored, clashes: [] };
  const found = [...kept.clashes];
  const value = merge(kept.base, kept.value, stored, found) as JsonObject;
  const open = found.filter((path) => !isEqual(valueAt(value, path), valueAt(stored, path)));
  return { value, clashes: [...new Map(open.map((path) => [formatPath(path), path])).values()] };
}
