import { isDeepStrictEqual } from 'node:util';
import { type Branch, type ContentNode, DragomanError, type JsonValue, type Path } from 'dragoman-cms/feature';
import { alignTranslation, segmentValue } from 'dragoman-cms/translation';
import type { SourceText } from '../field-rules.ts';
import { editorOf } from '../merge/state.ts';
import { textsOf } from '../merge/texts.ts';
import { type Languages, languagesOf, type TranslationPlan } from '../plan.ts';
import { preview } from '../reconcile/stored.ts';
import type { Progress } from '../records.ts';

/** A source sentence and its stored translation, if known. `isStale` means that the source has changed since. */
export type Sentence = { source: string; paragraph: number; target?: string; isStale?: boolean };

/** A text of the master as it is now, with its translation sentence by sentence. */
export type TextField = {
  sourcePath: Path;
  /** The field's path in the translation. */
  path: Path;
  text: SourceText;
  /** The stored translation, if it was made from the present source. */
  current?: JsonValue;
  /**
   * Whether a translation is stored, even an outdated one. Pseudo-translations and untranslated copies do not count.
   */
  isTranslated: boolean;
  isLocked: boolean;
  editor?: string;
  sentences: Sentence[];
  splice: Awaited<ReturnType<typeof segmentValue>>['splice'];
};

/**
 * The master's texts, each segmented and aligned with its translation into `to`. A text that cannot be parsed in its
 * format is left out; the translation's status reports it.
 */
export async function textFieldsOf(
  branch: Branch,
  plan: TranslationPlan,
  { progress, translation: node }: { progress?: Progress; translation?: ContentNode },
  to: string,
): Promise<TextField[]> {
  const languages = languagesOf(plan, to);
  const fields: TextField[] = [];
  for (const translated of textsOf((await preview(branch, plan, progress, { node })).fields, languages)) {
    const { sourcePath, path, field: text, value, state, isLocked } = translated;
    const { status, origin } = state;
    const translation = origin?.pseudo || (status && status.base === undefined) ? undefined : (status?.hidden ?? value);
    const found = await sentencesOf(text, languages, translation, status?.base).catch(unlessUnreadable);
    if (!found) continue;
    const current = status && !isDeepStrictEqual(status.base, text.value) ? undefined : translation;
    const isTranslated = translation !== undefined;
    fields.push({ sourcePath, path, text, current, isTranslated, isLocked, editor: editorOf(state), ...found });
  }
  return fields;
}

/**
 * Segments a text and pairs each sentence with its translation. `older` is the source that the translation was made
 * from, if that differs. A sentence that `older` lacks is stale, and gets the translation at its position only if the
 * number of sentences and its tokens are unchanged.
 */
async function sentencesOf(
  { value, format, keptPaths, textPaths }: SourceText,
  languages: Languages,
  translation: JsonValue | undefined,
  older: JsonValue | undefined,
): Promise<Pick<TextField, 'sentences' | 'splice'>> {
  const options = { ...languages, keptPaths, textPaths };
  const { segments, splice } = await segmentValue(value, format, options);
  const sentences: Sentence[] = segments.map(({ text, paragraph }) => ({ source: text, paragraph }));
  if (translation === undefined) return { sentences, splice };
  const targets = await alignTranslation({ ...options, format, source: older ?? value, translation }).catch(
    unlessUnreadable,
  );
  if (older === undefined) return { sentences: sentences.map((it, at) => ({ ...it, target: targets?.[at] })), splice };

  const before =
    (await segmentValue(older, format, options).catch(unlessUnreadable))?.segments.map(({ text }) => text) ?? [];
  const known = new Map(before.map((source, at) => [source, targets?.[at]]));
  const carry = (sentence: Sentence, at: number): Sentence => {
    if (known.has(sentence.source)) return { ...sentence, target: known.get(sentence.source) };
    const isReworded = before.length === sentences.length && tokensOf(before[at]) === tokensOf(sentence.source);
    return { ...sentence, target: isReworded ? targets?.[at] : undefined, isStale: true };
  };
  return { sentences: sentences.map(carry), splice };
}

function tokensOf(sentence = ''): string {
  return String(sentence.match(/<[^>]+>/g));
}

function unlessUnreadable(error: unknown): undefined {
  if (!(error instanceof DragomanError)) throw error;
}
