import { isDeepStrictEqual } from 'node:util';
import { formatPath } from 'dragoman-cms/feature';
import type { FieldRow } from 'dragoman-cms/translation';
import { editorOf, type FieldState, problemOf, summaryOf } from '../merge/state.ts';
import type { MergeField } from '../merge/types.ts';

/** A field's state as the API names it. `isSent` is false while no text of the translation goes to a service. */
export function stateName(state: FieldState, isSent: boolean): FieldRow['state'] {
  const name = state.status?.name ?? (summaryOf(state)?.stale ? 'stale' : 'current');
  return name === 'pending' && !isSent ? 'stale' : name;
}

/** Describes a field of the merge as the API returns it. */
export function toFieldRow({ path, source, value, state, rules }: MergeField, isSent: boolean): FieldRow {
  const text = source === undefined ? undefined : rules.text();
  const editor = editorOf(state);
  const { status } = state;
  return {
    path: formatPath(path),
    sourcePath: source === undefined ? undefined : formatPath(rules.path),
    source,
    value,
    translatable: text !== undefined,
    reason: source === undefined || text ? undefined : rules.whyCopied(),
    format: text?.format,
    writtenBy: editor === undefined ? 'machine' : 'person',
    editor,
    locked: state.locked === true,
    pseudo: state.origin?.pseudo === true,
    state: stateName(state, isSent),
    added: summaryOf(state)?.added || undefined,
    oldSource: isDeepStrictEqual(status?.base, source) ? undefined : status?.base,
    suggestion: status?.name === 'stale' ? status.suggestion?.value : undefined,
    problem: problemOf(state),
  };
}
