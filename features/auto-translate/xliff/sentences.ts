import type { MergeResult } from '../merge/merge.ts';
import { editorOf } from '../merge/state.ts';
import { type ListedSegment, segmentsOf, type TranslatedText, textsOf } from '../merge/texts.ts';
import type { Languages } from '../plan.ts';

/** A segment as a unit shows it. `isStale` means that its source has changed since its field was translated. */
export type Sentence = Pick<ListedSegment, 'id' | 'source' | 'target' | 'editor' | 'joinedTo'> & {
  isStale?: boolean;
  /** For the first of several sentences that have one translation: the ids of the others, and that translation. */
  join?: { ids: string[]; text: string };
};

/** A text of the master as it is now, with its translation sentence by sentence. */
export type TextField = TranslatedText & {
  /** Whether a translation is stored, even an outdated one. Pseudo-translations and untranslated copies do not count. */
  isTranslated: boolean;
  /** Whether that translation answers the present source. */
  isCurrent: boolean;
  editor?: string;
  sentences: Sentence[];
};

/** The texts of a merged translation. One that cannot be read in its format has no sentences; status reports it. */
export async function textFieldsOf({ fields }: MergeResult, languages: Languages): Promise<TextField[]> {
  const found: TextField[] = [];
  for (const text of textsOf(fields, languages)) {
    const { status, origin } = text.state;
    const isTranslated = !origin?.pseudo && (status ? status.base : text.value) !== undefined;
    const segments = await segmentsOf(text);
    const joined = segments.filter(({ joinedTo }) => joinedTo);
    const sentences = segments.map((segment) => toSentence(segment, joined, isTranslated));
    const isCurrent = isTranslated && !sentences.some(({ isStale }) => isStale);
    found.push({ ...text, isTranslated, isCurrent, editor: editorOf(text.state), sentences });
  }
  return found;
}

/**
 * For a sentence whose source has changed, the target is the translation of the sentence that it replaced. That is left
 * out if its tokens differ, as a joined text is, because a unit's target must have exactly the tokens of its source.
 */
function toSentence(
  { id, source, target, editor, state, isPaired, replaces, joinedTo }: ListedSegment,
  joined: readonly ListedSegment[],
  isTranslated: boolean,
): Sentence {
  if (!isTranslated && editor === undefined) return { id, source };
  const ids = joined.filter((it) => it.joinedTo === id).map((it) => it.id);
  const join = ids.length > 0 ? { ids, text: target ?? '' } : undefined;
  const other = join?.text ?? replaces?.target;
  const fitting = other !== undefined && tokensOf(other) === tokensOf(source) ? other : undefined;
  return { id, source, editor, target: isPaired ? target : fitting, isStale: state !== 'current', joinedTo, join };
}

/** Whether a sentence's `target` translates further sentences too. */
export function showsJoin({ join, target }: Sentence): boolean {
  return join !== undefined && target !== undefined;
}

function tokensOf(sentence: string): string {
  return String(sentence.match(/<[^>]+>/g)?.sort());
}
