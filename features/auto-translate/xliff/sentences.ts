import { type Branch, DragomanError, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';
import { alignTranslation, segmentValue } from 'dragoman-cms/translation';
import { isContainer, type Text } from '../field-rules.ts';
import { editorOf } from '../merge/notes.ts';
import type { Plan } from '../plan.ts';
import { type Languages, languagesOf } from '../plan.ts';
import { preview, type Standing } from '../reconcile/preview.ts';

/** A `target` that `isStale` was made for another source. */
export type Sentence = { source: string; paragraph: number; target?: string; isStale?: boolean };

/** A text of the master as it is now, with its translation sentence by sentence. */
export type TextField = {
  sourcePath: Path;
  /** In the translation. */
  path: Path;
  text: Text;
  /** The stored translation, if it answers this very source. */
  current?: JsonValue;
  /** Whether a real translation is stored, of any source. */
  isTranslated: boolean;
  isLocked: boolean;
  editor?: string;
  sentences: Sentence[];
  splice: Awaited<ReturnType<typeof segmentValue>>['splice'];
};

/** Leaves out texts that cannot be read in their format, which a translation's status reports. */
export async function textFieldsOf(branch: Branch, plan: Plan, standing: Standing, to: string): Promise<TextField[]> {
  const languages = languagesOf(plan, to);
  const fields: TextField[] = [];
  for (const { source, value, note, rules, path } of (await preview(branch, plan, standing)).fields) {
    if (source === undefined) continue;
    // There are several texts in an object or array that is locked as a whole.
    for (const { path: inner, text } of rules.texts()) {
      // A person has removed the object that it belongs in.
      if (inner.length > 0 && !isContainer(valueAt(value, inner.slice(0, -1)))) continue;
      const isStandIn = note.pseudo || (note.behind && note.behind.source === undefined);
      const translation = isStandIn ? undefined : valueAt(value, inner);
      const older = note.behind && valueAt(note.behind.source, inner);
      const found = await sentencesOf(text, languages, translation, older).catch(unlessUnreadable);
      if (!found) continue;
      fields.push({
        sourcePath: [...rules.path, ...inner],
        path: [...path, ...inner],
        text,
        current: note.behind ? undefined : translation,
        isTranslated: translation !== undefined,
        isLocked: note.locked === true,
        editor: editorOf(note),
        ...found,
      });
    }
  }
  return fields;
}

async function sentencesOf(
  { value, format, keptPaths }: Text,
  languages: Languages,
  translation: JsonValue | undefined,
  older: JsonValue | undefined,
): Promise<Pick<TextField, 'sentences' | 'splice'>> {
  const options = { ...languages, keptPaths };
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
