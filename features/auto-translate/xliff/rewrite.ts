import { isDeepStrictEqual } from 'node:util';
import type { JsonValue } from 'dragoman-cms/feature';
import { keepEditedParagraphs, segmentValue } from 'dragoman-cms/translation';
import type { Languages } from '../plan.ts';
import type { Sentence, TextField } from './sentences.ts';
import type { UnitRefusal } from './units.ts';

const BREAKS_FORMAT = {
  code: 'format',
  message: "It would break the field's format: a tag is empty or out of its nesting, or a placeholder has changed",
};

/** `value` is absent when no sentence could be used. */
type Rewritten = { value?: JsonValue; refused: Map<Sentence, UnitRefusal> };

/**
 * Computes a field's new value with the `given` sentence translations in it. Paragraphs that no unit has changed keep
 * their wording and markup. Sentences that cannot be used are returned in `refused`.
 */
export async function rewrite(
  field: TextField,
  given: Map<Sentence, string>,
  languages: Languages,
): Promise<Rewritten> {
  const { sentences, splice, current } = field;
  const accepted = new Map(given);
  const refused = new Map<Sentence, UnitRefusal>();
  const refuse = (which: Sentence[], refusal: UnitRefusal): void => {
    for (const sentence of which) if (accepted.delete(sentence)) refused.set(sentence, refusal);
  };
  const targetOf = (it: Sentence): string | undefined => accepted.get(it) ?? (it.isStale ? undefined : it.target);

  // A format refuses a paragraph as a whole when it cannot write it.
  refuse(
    splice(sentences.map((it) => accepted.get(it))).refused.flatMap((at) => sentences[at] ?? []),
    BREAKS_FORMAT,
  );
  // Source text must never fill in for an untranslated sentence. With a current translation to fall back on, only the
  // paragraphs with a gap are refused; without one, the whole field is.
  const gaps = new Set(sentences.filter((it) => targetOf(it) === undefined).map(({ paragraph }) => paragraph));
  const unit = current === undefined ? 'field' : 'paragraph';
  const incomplete = { code: 'incomplete', message: `Another sentence of the ${unit} has no usable translation` };
  refuse(
    sentences.filter(({ paragraph }) => (current === undefined ? gaps.size > 0 : gaps.has(paragraph))),
    incomplete,
  );
  if (accepted.size === 0) return { refused };

  const spliced = splice(sentences.map(targetOf));
  const value =
    spliced.refused.length === 0 ? await keepOtherParagraphs(field, spliced.value, accepted, languages) : undefined;
  if (value !== undefined) return { value, refused };
  refuse(sentences, {
    code: 'incomplete',
    message: 'It cannot be fitted into the stored text; translate the whole field',
  });
  return { refused };
}

/**
 * Takes the paragraphs with accepted sentences from `machine`, and the others from the stored translation, where a
 * person may have added, joined or marked up text in ways that sentences do not show. Undefined if the result would
 * show source text in place of a translation.
 */
async function keepOtherParagraphs(
  { sentences, splice, current, text }: TextField,
  machine: JsonValue,
  accepted: Map<Sentence, string>,
  languages: Languages,
): Promise<JsonValue | undefined> {
  if (current === undefined || isDeepStrictEqual(splice(sentences.map(({ target }) => target)).value, current))
    return machine;
  // `keepEditedParagraphs` replaces the paragraphs whose source has changed, so make up a change in those to replace.
  const newSource = splice(sentences.map((it) => (accepted.has(it) ? `${it.source} changed` : undefined))).value;
  const { format, value: oldSource } = text;
  const { value } = await keepEditedParagraphs({
    ...languages,
    format,
    oldSource,
    edited: current,
    newSource,
    machine,
  });

  const sentencesIn = async (it: JsonValue): Promise<Set<string>> =>
    new Set((await segmentValue(it, format, languages)).segments.map((segment) => segment.text));
  const [before, after] = [await sentencesIn(current), await sentencesIn(value)];
  const fellBack = (it: Sentence): boolean => !accepted.has(it) && after.has(it.source) && !before.has(it.source);
  return sentences.some(fellBack) ? undefined : value;
}
