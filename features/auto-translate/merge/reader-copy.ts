import { isDeepStrictEqual as isSame } from 'node:util';
import { hasCode, type JsonObject } from 'dragoman-cms/feature';
import {
  type AlignedText,
  type Field,
  joinSegments,
  listSegments,
  planMerge,
  setSegments,
  summarize,
} from 'dragoman-cms/translation';
import type { Languages } from '../plan.ts';
import { mergeDocument } from './merge.ts';
import {
  type ListedSegment,
  mergeWithoutMachine,
  segmentsOf,
  storedTextOf,
  type TranslatedText,
  textsOf,
  withField,
} from './texts.ts';
import type { Merged, MergeField, MergeOptions, Translation } from './types.ts';

/** `gaps` counts the texts that are not fully translated, and so contain source sentences. */
export type ComposedCopy = Translation & { gaps: number };

export type CopySources = {
  master: JsonObject;
  draft: Translation;
  previous?: Translation;
  /** Text that `draft` has for another version than `master` stays, marked as being behind. */
  keepsOtherVersions?: true;
  /** `previous` was made for `master`, and `draft` has since only followed an edit, so has no new correction for it. */
  isPreviousUpToDate?: boolean;
};

/**
 * Builds the translation that readers get with one version of a master, which may be older than the version that
 * `draft` follows. Each sentence of that version takes its translation from `draft`, else from the `previous` copy, and
 * else stays in the source language. It does no I/O.
 */
export async function composeReaderCopy(
  { master, draft, previous, keepsOtherVersions, isPreviousUpToDate }: CopySources,
  options: MergeOptions & { languages: Languages },
): Promise<ComposedCopy> {
  const merged = mergeDocument(draft, master, options);
  if (keepsOtherVersions) return { ...merged, gaps: 0 };
  const keyOf = ({ rules }: MergeField): string => JSON.stringify(rules.path);
  const earlier = new Map(
    (previous ? mergeDocument(previous, master, options).fields : []).map((it) => [keyOf(it), it]),
  );
  let copy: Translation = merged;
  let gaps = 0;
  for (const field of merged.fields) {
    const { base, source, value, state, path } = field;
    const old = earlier.get(keyOf(field));
    const [text] = field.rules.text() ? textsOf([field], options.languages) : [];
    const isInStep = isSame(base, source);
    if (state.status ? isInStep && state.status.name === 'stale' : isInStep || text || !old) continue;
    let next: Merged = { value: source, state: {} };
    // A locked field that was already stale in the previous copy keeps that copy's value.
    if (old && (!text || (old.state.status?.name === 'stale' && state.locked))) next = old;
    else if (old && isPreviousUpToDate && !isInStep && !old.state.status) next = old;
    else if (text) next = await composeText(text, old && textsOf([old], options.languages)[0], isInStep);
    if (next.state.status?.name === 'pending') gaps++;
    if (!isSame(next.value, value) || next.state !== state) copy = withField(copy, path, next);
  }
  return { base: master, content: copy.content, state: copy.state, gaps };
}

/**
 * Builds one text from the sentences of the draft and of the previous copy. `isInStep` says that the draft was last
 * merged with this same source, so its sentence order and added sentences are used too. Otherwise those may belong to
 * another version, and the previous copy's are used.
 */
async function composeText(
  draft: TranslatedText,
  previous: TranslatedText | undefined,
  isInStep: boolean,
): Promise<Merged> {
  const { field } = draft;
  const draftRows = await answeredSegments(draft);
  const drafted = wordingsOf(draft, draftRows);
  const published = wordingsOf(previous, await answeredSegments(previous));
  const frame = isInStep ? draft : previous;
  const untranslated: Merged = { value: field.value, state: { status: { name: 'pending' } } };
  try {
    // Only a copy with gaps has source text in place of translations.
    const hasGaps = frame === previous && frame?.state.status !== undefined;
    const plan = await planMerge(frame && (await storedTextOf(frame)), field, {
      redo: hasGaps ? 'untranslated' : undefined,
    });
    const targets = plan.segments.map(
      ({ id, source }) => drafted.get(id) ?? drafted.get(source) ?? published.get(id) ?? published.get(source),
    );
    const missing = new Set(
      plan.segments.flatMap(({ id, isNeeded }, at) => (isNeeded && targets[at] === undefined ? id : [])),
    );
    let { text } = await plan.apply(plan.segments.map(({ source }, at) => targets[at] ?? source));
    const changed = plan.segments.flatMap(({ id, isNeeded }) => {
      const target = drafted.get(id);
      return isInStep || isNeeded || target === undefined || target === published.get(id) ? [] : { id, target };
    });
    const joins = changed.length > 0 ? await joinsIn(text, field) : [];
    // A published join is parted only when the draft has a translation for each of its sentences.
    const held = new Set(joins.filter((ids) => !ids.every((id) => drafted.has(id))).flat());
    const corrections = changed.filter(({ id }) => !held.has(id));
    if (corrections.length > 0) {
      const { text: corrected } = await setSegments(text, field, corrections, draft.state.origin?.editor ?? 'a person');
      text = await mergeWithoutMachine(corrected, field);
    }
    const sources = new Map(plan.segments.map(({ id, source }) => [id, source]));
    for (const { editor, ...join } of isInStep ? [] : joinsWithin(draft, draftRows, sources)) {
      const joined = await joinSegments(text, field, join, editor);
      if (!joined) continue;
      text = joined;
      for (const id of join.ids) missing.delete(id);
    }
    const isComplete = missing.size === 0;
    const origin = { segments: text.record, editor: summarize(text).editors.at(-1) };
    return {
      value: text.value,
      state: { origin, status: isComplete ? undefined : { name: 'pending', base: field.value, redo: 'update' } },
    };
  } catch (error) {
    if (hasCode(error, 'invalid')) return untranslated;
    throw error;
  }
}

/** The ids of each group of sentences that one text answers together. */
async function joinsIn(text: AlignedText, field: Field): Promise<string[][]> {
  const joins = new Map<string, string[]>();
  for (const { id, joinedTo } of await listSegments(text, field))
    if (joinedTo) joins.set(joinedTo, [...(joins.get(joinedTo) ?? [joinedTo]), id]);
  return [...joins.values()];
}

/**
 * A person's joins that answer none but the `sources`, which are sentences by id. A join is left out if it may also
 * say what another sentence does: its pairing is uncertain, it was written for a newer source, or a sentence of its
 * paragraph that is not among the `sources` has no translation.
 */
function joinsWithin(
  { state }: TranslatedText,
  rows: ListedSegment[],
  sources: ReadonlyMap<string, string>,
): { ids: string[]; target: string; editor: string }[] {
  const isShared = ({ id, source }: ListedSegment): boolean => sources.get(id) === source;
  const spans = state.origin?.segments?.spans ?? [];
  const doubtful = new Set(spans.flatMap(({ ids, doubt, ahead }) => (doubt === 'uncertain' || ahead ? ids : [])));
  const unsafe = new Set(rows.flatMap((row) => (row.isOmitted && !isShared(row) ? row.paragraph : [])));
  const heads = new Set(rows.map(({ joinedTo }) => joinedTo));
  return rows.flatMap(({ id, target, editor, paragraph }) => {
    if (!heads.has(id) || target === undefined || editor === undefined || unsafe.has(paragraph)) return [];
    const members = rows.filter((row) => row.id === id || row.joinedTo === id);
    const isSafe = members.every((row) => isShared(row) && row.state === 'current' && !doubtful.has(row.id));
    return isSafe ? [{ ids: members.map((row) => row.id), target, editor }] : [];
  });
}

/** The segments of the source that a text was last merged with. */
async function answeredSegments(text: TranslatedText | undefined): Promise<ListedSegment[]> {
  const status = text?.state.status;
  const source = status ? status.base : text?.field.value;
  return !text || source === undefined ? [] : segmentsOf({ ...text, field: { ...text.field, value: source } });
}

/** Of a text's `rows`, the translations that answer exactly one sentence each, by that sentence's id and by its text. */
function wordingsOf(text: TranslatedText | undefined, rows: ListedSegment[]): Map<string, string> {
  const status = text?.state.status;
  const wordings = new Map<string, string>();
  for (const row of rows) {
    const isStandIn = status?.name === 'pending' && status.redo && row.target === row.source;
    if (row.target !== undefined && row.state === 'current' && row.isPaired && !isStandIn)
      wordings.set(row.id, row.target).set(row.source, row.target);
  }
  return wordings;
}
