/** What is stored about one translated field: which stretch of the translation answers which source sentence. */
import type { JsonValue, Path } from '../../shared/json.ts';
import type { Tagged } from '../../shared/tagged.ts';
import type { FormatName } from '../formats/format.ts';

/** A sentence and its translation. */
export type SegmentPair = { source: Tagged; target: Tagged };

/**
 * A stretch of the translation, usually one sentence. It is found again by its text rather than by its position or by
 * sentence rules, so a record outlives a change of those rules.
 */
export type Span = {
  /** The segments that it answers: none if a person added it, several if they joined sentences. */
  ids: string[];
  /** The length and hash of its text, without markup and white space. */
  size: number;
  hash: number;
  /** Who wrote it. Absent for the machine. */
  editor?: string;
  isApproved?: true;
  /**
   * Absent if the pairing is certain. `assumed` was paired by its place alone: merges follow it, but memory must not
   * learn it. `uncertain` may answer other sentences than `ids`: merges keep its text, and status reports it.
   */
  doubt?: 'assumed' | 'uncertain';
  /** Set if it was kept although its source has changed. An edit or an approval clears it. */
  isStale?: true;
  /**
   * Why it is stale, if its source has the same words. `markup`: the source has markup that it could not follow.
   * `parted`: a sentence that was joined to it has got a translation of its own.
   */
  reason?: 'markup' | 'parted';
  /** The segments of a newer source that it was written for, while that source was waiting to be merged. */
  ahead?: string[];
};

/** What a person had for a sentence that has changed. `author` is set if it can be used again when that sentence returns. */
export type EarlierPair = SegmentPair & { author?: Pick<Span, 'editor' | 'isApproved' | 'doubt'> };

/** Plain JSON. Callers store it as it is, and read it through `summarize` and `listSegments`. */
export type SegmentRecord = {
  format: FormatName;
  keptPaths?: Path[];
  /** The id of each segment of the source, in order. */
  ids: string[];
  /** In the translation's reading order. A segment that no span answers was dropped by a person. */
  spans: Span[];
  /** Set once a person has written the whole value, which may differ from the source in order and markup. */
  isRewritten?: true;
  /** The dropped segments that an approval has accepted, and those that a sign answers (see `signs.ts`). */
  accepted?: string[];
  /** By id: what a person had written or approved for the sentence that this one replaced. */
  previous?: Record<string, EarlierPair>;
  /** By id: a person's translations that enter the value with the next merge. */
  waiting?: Record<string, { target: Tagged; editor: string }>;
};

/** A translation with the source that it answers. Both are null while all that a person has written is `waiting`. */
export type AlignedText = { source: JsonValue; value: JsonValue; record: SegmentRecord };

/** Without a record, the value is taken for the machine's, and is paired with the source by its structure. */
export type StoredText = Omit<AlignedText, 'record'> & { record?: SegmentRecord };

/** What status needs to know of a record. The numbers count segments. */
export interface RecordSummary {
  /** Whether a person has changed anything: wording, order or markup. */
  isEdited: boolean;
  editors: string[];
  /** Dropped by a person, and not approved since. */
  omitted: number;
  /** Spans that a person has added, and that answer no segment. */
  added: number;
  /** Spans whose pairing is unknown, and that were not approved since. */
  uncertain: number;
  stale: number;
  /** Sentences that the machine has translated in place of a person's wording, and that nobody has written since. */
  replaced: number;
  /** The reason that all stale spans share, if they do. */
  reason?: Span['reason'];
  /** If not 0, the field needs a merge even though its source has not changed. */
  waiting: number;
}

export function summarize({ record = { format: 'text', ids: [], spans: [] } }: StoredText): RecordSummary {
  const { spans, waiting = {} } = record;
  const editors = [...new Set([...spans, ...Object.values(waiting)].flatMap(({ editor }) => editor ?? []))];
  const accepted = new Set(record.accepted);
  const written = new Set([...Object.keys(waiting), ...spans.flatMap(({ editor, ids }) => (editor ? ids : []))]);
  const reasons = [...new Set(spans.filter(({ isStale }) => isStale).map(({ reason }) => reason))];
  return {
    isEdited: record.isRewritten === true || editors.length > 0,
    editors,
    omitted: omittedIn(record).filter((id) => !accepted.has(id)).length,
    added: spans.filter(({ ids, editor }) => ids.length === 0 && editor).length,
    uncertain: spans.filter(({ doubt, editor, isApproved }) => doubt === 'uncertain' && editor && !isApproved).length,
    stale: new Set(spans.flatMap(({ isStale, ids }) => (isStale ? (ids.length > 0 ? ids : '') : []))).size,
    replaced: Object.entries(record.previous ?? {}).filter(
      ([id, { author }]) => (!author || author.editor) && !written.has(id),
    ).length,
    reason: reasons.length === 1 ? reasons[0] : undefined,
    waiting: Object.keys(waiting).length,
  };
}

/** Approves the translation as it stands, with its omissions and its stale text. A doubtful pairing stays doubtful. */
export function approveSegments(text: AlignedText): AlignedText {
  const spans = text.record.spans.map(({ isStale: _, reason: __, ...span }): Span => ({ ...span, isApproved: true }));
  return { ...text, record: compact({ ...text.record, spans, accepted: omittedIn(text.record) }) };
}

export function pairOf({ source, target }: EarlierPair): SegmentPair {
  return { source, target };
}

function omittedIn({ ids, spans }: SegmentRecord): string[] {
  const answered = new Set(spans.flatMap((span) => span.ids));
  return ids.filter((id) => !answered.has(id));
}

/** Leaves out what is undefined or empty, so that a record equals itself after it has been stored as JSON. */
export function compact({ format, ids, spans, ...rest }: SegmentRecord): SegmentRecord {
  const isFilled = ([, value]: [string, unknown]): boolean => value === true || Object.keys(value ?? {}).length > 0;
  return JSON.parse(
    JSON.stringify({ format, ids, spans, ...Object.fromEntries(Object.entries(rest).filter(isFilled)) }),
  );
}
