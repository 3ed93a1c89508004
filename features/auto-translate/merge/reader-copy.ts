import { isDeepStrictEqual as isSame } from 'node:util';
import { hasCode, type JsonObject } from 'dragoman-cms/feature';
import {
  type AlignedText,
  type Field,
  listSegments,
  planMerge,
  setSegments,
  summarize,
} from 'dragoman-cms/translation';
import type { Languages } from '../plan.ts';
import { mergeDocument } from './merge.ts';
import { mergeWithoutMachine, segmentsOf, storedTextOf, type TranslatedText, textsOf, withField } from './texts.ts';
import type { Merged, MergeField, MergeOptions, Translation } from './types.ts';

/** `gaps` counts the texts that are not fully translated, and so contain source sentences. */
export type ComposedCopy = Translation & { gaps: number };

/** With `keepsOtherVersions`, text that `draft` has for another version than `master` stays, marked as being behind. */
export type CopySources = { master: JsonObject; draft: Translation; previous?: Translation; keepsOtherVersions?: true };

/**
 * Builds the translation that readers get with one version of a master, which may be older than the version that
 * `draft` follows. Each sentence of that version takes its translation from `draft`, else from the `previous` copy, and
 * else stays in the source language. It does no I/O.
 */
export async function composeReaderCopy(
  { master, draft, previous, keepsOtherVersions }: CopySources,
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
  const [drafted, published] = [await wordingsOf(draft), await wordingsOf(previous)];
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
    const isComplete = plan.segments.every(({ isNeeded }, at) => !isNeeded || targets[at] !== undefined);
    let { text } = await plan.apply(plan.segments.map(({ source }, at) => targets[at] ?? source));
    const joins = isInStep ? [] : await joinsIn(text, field);
    // A published join is parted only when the draft has a translation for each of its sentences.
    const held = new Set(joins.filter((ids) => !ids.every((id) => drafted.has(id))).flat());
    const corrections = plan.segments.flatMap(({ id, isNeeded }) => {
      const target = held.has(id) ? undefined : drafted.get(id);
      return isInStep || isNeeded || target === undefined || target === published.get(id) ? [] : { id, target };
    });
    if (corrections.length > 0) {
      const { text: corrected } = await setSegments(text, field, corrections, draft.state.origin?.editor ?? 'a person');
      text = await mergeWithoutMachine(corrected, field);
    }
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

/** The translations that answer exactly one sentence each, by that sentence's id and by its text. */
async function wordingsOf(text: TranslatedText | undefined): Promise<Map<string, string>> {
  const status = text?.state.status;
  const source = status ? status.base : text?.field.value;
  if (!text || source === undefined) return new Map();
  const wordings = new Map<string, string>();
  for (const row of await segmentsOf({ ...text, field: { ...text.field, value: source } })) {
    const isStandIn = status?.name === 'pending' && status.redo && row.target === row.source;
    if (row.target !== undefined && row.state === 'current' && row.isPaired && !isStandIn)
      wordings.set(row.id, row.target).set(row.source, row.target);
  }
  return wordings;
}
