import { isDeepStrictEqual } from 'node:util';
import type { JsonValue } from 'dragoman-cms/feature';
import { keepEditedParagraphs, segmentValue } from 'dragoman-cms/translation';
import type { Languages } from '../plan.ts';
import type { Sentence, TextField } from './sentences.ts';
import type { Refusal } from './units.ts';

const BREAKS_FORMAT = {
  code: 'format',
  message: "It would break the field's format: a tag is empty or out of its nesting, or a placeholder has changed",
};

/** `value` is absent when no sentence could be used. */
type Rewritten = { value?: JsonValue; refused: Map<Sentence, Refusal> };

/** Puts new translations of some sentences into a field. What no unit has touched keeps its wording and markup. */
export async function rewrite(
  field: TextField,
  given: Map<Sentence, string>,
  languages: Languages,
): Promise<Rewritten> {
  const { sentences, splice, current } = field;
  const accepted = new Map(given);
  const refused = new Map<Sentence, Refusal>();
  const refuse = (which: Sentence[], refusal: Refusal): void => {
    for (const sentence of which) if (accepted.delete(sentence)) refused.set(sentence, refusal);
  };
  const targetOf = (it: Sentence): string | undefined => accepted.get(it) ?? (it.isStale ? undefined : it.target);

  // A format refuses a paragraph as a whole when it cannot write it.
  refuse(
    splice(sentences.map((it) => accepted.get(it))).refused.flatMap((at) => sentences[at] ?? []),
    BREAKS_FORMAT,
  );
  // Source text must not stand in for a missing sentence. A current translation can fill whole paragraphs.
  const gaps = new Set(sentences.filter((it) => targetOf(it) === undefined).map(({ paragraph }) => paragraph));
  const unit = current === undefined ? 'field' : 'paragraph';
  const incomplete = { code: 'incomplete', message: `Another sentence of the ${unit} has no usable translation` };
  refuse(
    sentences.filter(({ paragraph }) => (current === undefined ? gaps.size > 0 : gaps.has(paragraph))),
    incomplete,
  );
  if (accepted.size === 0) return { refused };

  const spliced = splice(sentences.map(targetOf));
  const value = spliced.refused.length === 0 ? await keepTheRest(field, spliced.value, accepted, languages) : undefined;
  if (value !== undefined) return { value, refused };
  refuse(sentences, {
    code: 'incomplete',
    message: 'It cannot be fitted into the stored text; translate the whole field',
  });
  return { refused };
}

/** A person may have added, joined or marked up paragraphs in ways that sentences do not show. */
async function keepTheRest(
  { sentences, splice, current, text }: TextField,
  machine: JsonValue,
  accepted: Map<Sentence, string>,
  languages: Languages,
): Promise<JsonValue | undefined> {
  if (current === undefined || isDeepStrictEqual(splice(sentences.map(({ target }) => target)).value, current))
    return machine;
  // To the merge, the paragraphs to replace are those whose source has changed.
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
