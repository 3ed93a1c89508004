import type { JsonValue } from 'dragoman-cms/feature';

/**
 * What is known of one value of a translation. Notes form a sparse tree in the shape of the translation: a value
 * without one was written by the machine, from the master as it was last seen.
 */
export type Note = {
  /** The value stays, whatever happens to the master. On an object or array, so does all that is in it. */
  locked?: true;
  /** Like a lock, until the source changes again. */
  held?: true;
  /** A person wrote it last. `machine` is what the machine had made of the same source. */
  edit?: Edit;
  /** The value answers this older source. Without `source` it answers none: it is new, or stands in untranslated. */
  behind?: { source?: JsonValue };
  /** The machine has work here. `rewrite` keeps none of a person's wording, and `fresh` uses no memory either. */
  due?: 'update' | 'rewrite' | 'fresh';
  /** What the machine would put in place of a value that stays. */
  suggestion?: Suggestion;
  /** On a confirmed object or array: the older source whose shape it still has. */
  shape?: JsonValue;
  problem?: { code: string; message: string };
  pseudo?: true;
  /** What a person has just done. The merge of the same commit acts on it, so it is never stored. */
  act?: 'edit' | 'accept' | 'confirm';
  /** By key or index in the translation. */
  children?: Record<string, Note>;
  /** For each item of an array that a person has rearranged, its index in the master; -1 for one of their own. */
  sources?: number[];
};

export type Edit = {
  by: string;
  machine?: JsonValue;
  /** The source at the time, for an edit made while the translation did not follow its master. */
  answers?: JsonValue;
  /** Asks that each field of the edit be locked. */
  locks?: true;
  /** The edit is the restore of a version, which may answer any older source. */
  restores?: true;
};

/** `machine` is there when `value` keeps some of a person's wording, and is the translation without it. */
type Suggestion = { value: JsonValue; machine?: JsonValue; lostEdits: boolean };

/** What the machine alone makes of the newest source of a stale value. */
export function machineOf({ suggestion }: Note): JsonValue | undefined {
  return suggestion?.machine ?? suggestion?.value;
}

export function childNote({ children }: Note, step: string | number): Note {
  return (children && Object.hasOwn(children, step) && children[step]) || {};
}

/** The first note, from this one down, that passes the test. */
export function findNote(note: Note, test: (note: Note) => unknown): Note | undefined {
  if (test(note)) return note;
  for (const child of Object.values(note.children ?? {})) {
    const found = findNote(child, test);
    if (found) return found;
  }
  return undefined;
}

/** A person who wrote this value, or some of what is in it. */
export function editorOf(note: Note): string | undefined {
  return findNote(note, ({ edit }) => edit)?.edit?.by;
}

export function isBlank(note: Note): boolean {
  return Object.values(note).every((value) => value === undefined);
}

export function withChildren(note: Note, children: (readonly [string | number, Note])[]): Note {
  const kept = children.filter(([, child]) => !isBlank(child));
  return { ...note, children: kept.length > 0 ? Object.fromEntries(kept) : undefined };
}

/** A copy of the tree with the note at `path` changed. */
export function changeNote(
  note: Note,
  [step, ...rest]: readonly (string | number)[],
  change: (note: Note) => Note,
): Note {
  if (step === undefined) return change(note);
  const others = Object.entries(note.children ?? {}).filter(([key]) => key !== String(step));
  return withChildren(note, [...others, [step, changeNote(childNote(note, step), rest, change)]]);
}

/**
 * A person who edits a long text while its source is changing may have mended one paragraph and never seen that
 * another is outdated. Such an edit is kept, but held as stale. A short text is taken to answer the new source.
 */
export function hasSeveralParagraphs(source: JsonValue | undefined): boolean {
  if (typeof source !== 'string') return typeof source === 'object' && source !== null;
  return /\n[ \t\r]*\S|<\/(?:p|li|div|td|h\d)>[ \t]*<[a-z]/i.test(source);
}
