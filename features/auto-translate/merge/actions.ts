/** What a translator can do to a translation beside writing it whole. Nothing here is stored. */
import { isDeepStrictEqual as isSame } from 'node:util';
import { DragomanError, formatPath, isObject, type Path, valueAt } from 'dragoman-cms/feature';
import { type AlignedText, type Field, setSegments, summarize } from 'dragoman-cms/translation';
import { isContainer } from '../field-rules.ts';
import type { Languages } from '../plan.ts';
import { originAsCurrent } from './edits.ts';
import type { MergeResult } from './merge.ts';
import { changeState, editorOf, type FieldState, mapStates, summaryOf } from './state.ts';
import { mergeWithoutMachine, originOf, storedTextOf, type TranslatedText, withField } from './texts.ts';
import type { Merged, MergeField, Translation } from './types.ts';

export type SegmentRefusal = 'gone' | 'tokens' | 'format' | 'locked';

export function lock(state: FieldState, path: Path): FieldState {
  return changeState(state, path, (it) => ({ ...it, locked: true }));
}

/** Clears the locks at and beneath a path. What is stale there follows the master again. */
export function unlock(state: FieldState, path: Path): FieldState {
  const free = ({ locked: _, status, ...rest }: FieldState): FieldState => ({
    ...rest,
    status: status?.name === 'stale' ? { name: 'pending', base: status.base, hidden: status.hidden } : status,
  });
  return changeState(state, path, (it) => mapStates(it, free));
}

/** Replaces a stale value with the machine's suggestion, or removes it if its source is gone. The lock stays. */
export function accept(translation: Translation, field: MergeField): Translation & Pick<MergeResult, 'replaced'> {
  const { source, value, state, oldPath } = field;
  if (state.status?.name !== 'stale')
    return refuse(field, summaryOf(state)?.stale ? 'has no suggestion; edit or confirm it' : 'is not stale');
  const { suggestion } = state.status;
  if (source !== undefined && !suggestion) refuse(field, 'has no suggestion yet');
  const isLost = (suggestion?.losesEdits ?? true) && !isSame(value, suggestion?.value);
  const next = {
    value: suggestion?.value,
    state: suggestion ? { locked: state.locked, origin: suggestion.origin } : {},
  };
  const path = suggestion ? oldPath : outermostEmptied(translation, oldPath);
  const by = isLost ? editorOf(state) : undefined;
  return { ...withField(translation, path, next), replaced: by ? [{ path: formatPath(oldPath), by }] : [] };
}

/** The path of the outermost object that the master lacks, and that holds nothing but the value at `path`. */
function outermostEmptied(translation: Translation, path: Path): Path {
  const parent = path.slice(0, -1);
  const holder = valueAt(translation.content, parent);
  const isEmptied = parent.length > 0 && isObject(holder) && Object.keys(holder).length === 1;
  const isProperty = typeof parent.at(-1) === 'string';
  const isInMaster = valueAt(translation.base, parent) !== undefined;
  return isEmptied && isProperty && !isInMaster ? outermostEmptied(translation, parent) : path;
}

/** Says that a stale value is still right for its present source. */
export async function confirm(
  translation: Translation,
  field: MergeField,
  languages: Languages,
  by: string,
): Promise<Translation> {
  const { source, value, state, rules, oldPath } = field;
  const { status, origin, locked } = state;
  const confirmed = (next: FieldState): Translation => withField(translation, oldPath, { value, state: next });
  if (status?.name !== 'stale') {
    if (!summaryOf(state)?.stale) refuse(field, 'is not stale');
    return confirmed({ ...state, origin: { ...origin, approved: true } });
  }
  if (isContainer(value)) return confirmed({ ...state, status: undefined, shape: state.shape ?? status.base });
  const text = source === undefined ? undefined : rules.text();
  if (!text || value === undefined || value === null)
    return confirmed({ locked, origin: origin?.editor ? { editor: origin.editor } : undefined });
  const aligned = await originAsCurrent(state, value, { ...text, ...languages }, origin?.editor ?? by);
  return confirmed({ locked, origin: { ...aligned, editor: origin?.editor } });
}

/**
 * Sets the translations of some segments of one text, by their ids within it, and gives the field's next value and
 * state. A new sentence that cannot be put in yet, because others around it await the machine, waits in the record.
 */
export async function writeSegments(
  text: TranslatedText,
  segments: Parameters<typeof setSegments>[2],
  { editor, locks }: { editor: string; locks?: boolean },
): Promise<Merged & { refused: Map<string, SegmentRefusal> }> {
  const { field, isLocked, state: before } = text;
  const unchanged = { value: text.value, state: before };
  const { text: set, refused } = await setSegments(await storedTextOf(text), field, segments, editor);
  if (refused.size === segments.length) return { ...unchanged, refused };
  const written = await showCorrections(set, field);
  const [isMerged, isWaiting] = [isSame(written.source, field.value), summarize(written).waiting > 0];
  // A lock would keep the machine from completing the text, and the waiting sentence would never show.
  if (isLocked && isMerged && isWaiting)
    return { ...unchanged, refused: new Map(segments.map(({ id }) => [id, 'locked'])) };

  const isCurrent = isMerged && !isWaiting;
  const staysHidden = !isCurrent && (before.status?.hidden !== undefined || written.source === null);
  const behind =
    written.source === null ? {} : { base: written.source, hidden: staysHidden ? written.value : undefined };
  const state: FieldState = {
    locked: before.locked ?? ((locks && isCurrent) || undefined),
    origin: { ...originOf(written, editor, before.origin), doubt: undefined },
    status: isCurrent ? undefined : { name: 'pending', ...behind, redo: isMerged ? 'update' : undefined },
  };
  return { value: staysHidden ? text.value : written.value, state, refused };
}

/**
 * For a translation that still answers an older source: applies those waiting corrections whose sentence is in the
 * older source too. They then show at once, even while the service is down or the field is locked and stale.
 */
async function showCorrections(text: AlignedText, field: Field): Promise<AlignedText> {
  const { waiting = {}, ids, spans } = text.record;
  const forNewSource = Object.entries(waiting).filter(([id]) => !ids.includes(id));
  const hasCorrections = forNewSource.length < Object.keys(waiting).length;
  // A merge with the old source would forget which spans were written for the new one.
  if (!hasCorrections || isSame(text.source, field.value) || spans.some(({ ahead }) => ahead)) return text;
  const shown = await mergeWithoutMachine(text, { ...field, value: text.source });
  if (shown === text || forNewSource.length === 0) return shown;
  return { ...shown, record: { ...shown.record, waiting: Object.fromEntries(forNewSource) } };
}

function refuse({ path }: MergeField, reason: string): never {
  throw new DragomanError('conflict', `${formatPath(path)} ${reason}`);
}
