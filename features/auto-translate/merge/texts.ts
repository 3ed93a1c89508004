/** Joins the fields of a document to the per-field merge of `dragoman-cms/translation`, which works on segments. */
import { isDeepStrictEqual as isSame } from 'node:util';
import { hasCode, type JsonObject, type JsonValue, type Path, valueAt } from 'dragoman-cms/feature';
import {
  type AlignedText,
  adoptTranslation,
  approveSegments,
  type Field,
  listSegments,
  planMerge,
  summarize,
} from 'dragoman-cms/translation';
import { isContainer } from '../field-rules.ts';
import type { Languages } from '../plan.ts';
import { earlierTranslation } from './merge-field.ts';
import { changeState, childState, type FieldState, hasMachineText, type Origin } from './state.ts';
import type { EarlierTranslation, Merged, MergeField, Translation, Value } from './types.ts';

/** One text of a master, with its translation. `field` has the present source, and `path` is in the translation. */
export type TranslatedText = Merged & { field: Field; path: Path; sourcePath: Path; isLocked: boolean };

/** The texts among the fields of a merge, those inside a locked object or array too. */
export function textsOf(fields: readonly MergeField[], languages: Languages): TranslatedText[] {
  return fields.flatMap((outer) =>
    (outer.source === undefined ? [] : outer.rules.texts()).flatMap(({ path: inner, text }) => {
      const found = inner.length === 0 ? { ...outer, path: [] } : findInside(outer, inner);
      if (!found) return [];
      const paths = { path: [...outer.path, ...found.path], sourcePath: [...outer.rules.path, ...inner] };
      const { value, state } = found;
      return { ...paths, field: { ...text, ...languages }, value, state, isLocked: outer.state.locked === true };
    }),
  );
}

/** A text inside a value that stays whole. Undefined if a person has removed what it belongs in. */
function findInside(outer: MergeField, inner: Path): (Merged & { path: Path }) | undefined {
  let { value, state } = outer;
  const path: (string | number)[] = [];
  for (const sourceStep of inner) {
    const step = typeof sourceStep === 'number' ? (state.sources?.indexOf(sourceStep) ?? sourceStep) : sourceStep;
    if (!isContainer(value) || step === -1) return undefined;
    [value, state] = [valueAt(value, [step]), childState(state, step)];
    path.push(step);
  }
  const { status, shape } = outer.state;
  const base = valueAt(shape ?? (status ? status.base : outer.source), inner);
  const isBehind = !state.status && !isSame(base, valueAt(outer.source, inner));
  return { path, value, state: isBehind ? { ...state, status: { name: 'stale', base } } : state };
}

/**
 * A text's translation as the merge takes it. Undefined while it has none. The machine's own text is left without a
 * record if it has none, since the merge then pairs it as it reads it.
 */
export async function storedTextOf({
  field,
  value,
  state,
}: Pick<TranslatedText, 'field' | 'value' | 'state'>): Promise<Parameters<typeof listSegments>[0]> {
  const earlier = earlierTranslation({ source: field.value, value, state });
  const { segments, editor, approved } = earlier?.origin ?? {};
  if (!earlier || segments || editor !== undefined || approved) return withRecord(earlier, field);
  return { source: earlier.base, value: earlier.value };
}

export type ListedSegment = Awaited<ReturnType<typeof listSegments>>[number];

/** The segments of a text's present source. One that cannot be read in its format has none; its status says so. */
export async function segmentsOf(text: TranslatedText, only?: string): Promise<ListedSegment[]> {
  try {
    const segments = await listSegments(await storedTextOf(text), text.field, only);
    const isRemoved = text.value === undefined && !text.state.status;
    return isRemoved ? segments.map((it) => ({ ...it, state: 'current', isOmitted: true })) : segments;
  } catch (error) {
    if (hasCode(error, 'invalid')) return [];
    throw error;
  }
}

/** Adds the record to a translation. Machine text and the edits of format 1 have none stored, and are aligned here. */
export async function withRecord(
  earlier: EarlierTranslation | undefined,
  field: Field,
): Promise<AlignedText | undefined> {
  if (!earlier) return undefined;
  const { base, value, origin: { segments, editor, machine, approved } = {} } = earlier;
  const text = segments
    ? { source: base, value, record: segments }
    : await adoptTranslation({ ...field, value: base }, value, { editor, machine });
  return approved ? approveSegments(text) : text;
}

/** The origin of a text that has been edited or merged. `editor` counts only if something of a person's is left. */
export function originOf(text: AlignedText, editor: string | undefined, before: Origin = {}): Origin {
  const { isEdited, editors } = summarize(text);
  return {
    editor: isEdited ? (editor ?? editors.at(-1)) : undefined,
    segments: text.record,
    doubt: isEdited ? before.doubt : undefined,
    pseudo: hasMachineText({ origin: { segments: text.record } }) ? before.pseudo : undefined,
    terms: before.terms,
  };
}

/** Brings a translation up to its field's source if that needs no machine. Otherwise gives it back as it is. */
export async function mergeWithoutMachine(text: AlignedText, field: Field): Promise<AlignedText> {
  if (isSame(text.source, field.value) && summarize(text).waiting === 0) return text;
  const plan = await planMerge(text, field);
  if (plan.needed > 0) return text;
  const merged = await plan.apply([]);
  // A loss is left to the job's merge, which reports it.
  return merged.lost.length === 0 ? merged.text : text;
}

/** A copy of a translation with another value and state at `path`. An undefined value removes a property. */
export function withField(translation: Translation, path: Path, { value, state }: Merged): Translation {
  return {
    base: translation.base,
    content: withValue(translation.content, path, value) as JsonObject,
    state: changeState(translation.state, path, (): FieldState => state),
  };
}

export function withValue(root: Value, [step, ...rest]: Path, value: Value): Value {
  if (step === undefined) return value;
  const child = withValue(valueAt(root, [step]), rest, value);
  if (Array.isArray(root)) return root.with(Number(step), child ?? null);
  const entries = Object.entries({ ...(root as JsonObject), [step]: child });
  return Object.fromEntries(entries.filter(([, it]) => it !== undefined)) as JsonValue;
}
