import { type Branch, DragomanError, formatPath } from 'dragoman-cms/feature';
import { writeXliff, type XliffFile } from 'dragoman-cms/translation';
import { languagesOf } from '../plan.ts';
import { previewMerge } from '../reconcile/stored.ts';
import { findProgress } from '../records.ts';
import { type Selection, selectMasters } from '../selection.ts';
import { type Sentence, showsJoin, type TextField, textFieldsOf } from './sentences.ts';
import { type ExportedUnit, writeOrigin, writeUnitId } from './units.ts';

type UnitState = ExportedUnit['state'];

/** `from` keeps only the masters in that locale, and `states` only those with a sentence in one of the states. */
export type ExportOptions = {
  selection: Selection;
  to: string;
  version: '1.2' | '2.0';
  from?: string;
  states?: UnitState[];
  /** Gives a sentence without a translation its source as the target. */
  fillTargets?: boolean;
};

/** Streams an XLIFF document with a `file` for each master that asks for the locale, and a unit for each sentence. */
export async function exportXliff(branch: Branch, request: ExportOptions): Promise<AsyncIterable<string>> {
  const { selection, to, version } = request;
  const from = request.from ?? (version === '2.0' ? await onlySourceLocale(branch, selection) : undefined);
  return writeXliff(filesOf(branch, { ...request, from }), { version, from: from ?? 'und', to });
}

/** The locale that all the selected masters share. Throws if they differ, since XLIFF 2.0 allows only one. */
async function onlySourceLocale(branch: Branch, selection: Selection): Promise<string | undefined> {
  let from: string | undefined;
  for await (const { plan } of selectMasters(branch, selection)) {
    from ??= plan.from;
    if (plan.from === from) continue;
    const found = `XLIFF 2.0 has one source language, and these masters are in ${from} and ${plan.from}`;
    throw new DragomanError('invalid', `${found}; choose one with "sourceLocale", or use version 1.2`);
  }
  return from;
}

async function* filesOf(
  branch: Branch,
  { selection, from, states, fillTargets }: ExportOptions,
): AsyncGenerator<XliffFile> {
  for await (const { plan, targets } of selectMasters(branch, selection)) {
    const [target] = targets;
    if (!target || (from && plan.from !== from)) continue;
    const progress = await findProgress(branch, target);
    const fields = await textFieldsOf(await previewMerge(branch, plan, progress), languagesOf(plan, target.locale));
    const units = fields.flatMap((field) => unitsOf(field, progress?.isApproved === true, fillTargets));
    const original = writeOrigin({ ...target, changeset: plan.master._system.changeset });
    if (units.some(({ state }) => states?.includes(state) ?? true)) yield { original, from: plan.from, units };
  }
}

function unitsOf(field: TextField, isApproved: boolean, fillTargets = false): ExportedUnit[] {
  const { sourcePath, sentences, isLocked } = field;
  const { context, maxLength } = field.field;
  return sentences.map((sentence, index) => {
    const { source, target, joinedTo } = sentence;
    const state = stateOf(field, sentence, isApproved);
    const isJoin = showsJoin(sentence);
    // The id has the digest of what is exported, so a filled target that comes back untouched is no edit.
    const exported = fillTargets ? (target ?? source) : target;
    return {
      id: writeUnitId(sourcePath, index, exported, { isJoin, isApproved: state === 'approved' }),
      name: formatPath(sourcePath),
      source,
      target: exported,
      state,
      // Otherwise a tool would fill in the empty target, and so undo the join.
      locked: isLocked || joinedTo !== undefined || (sentence.join !== undefined && !isJoin),
      maxLength: sentences.length === 1 ? maxLength : undefined,
      notes: {
        context,
        maxLength: maxLength === undefined ? undefined : `At most ${maxLength} characters for the whole field`,
        status: statusOf(field, sentence),
      },
    };
  });
}

function statusOf(
  { isTranslated, sentences }: TextField,
  { target, isStale, join, joinedTo }: Sentence,
): string | undefined {
  if (joinedTo) return 'It is translated together with an earlier sentence';
  if (join) {
    const others = sentences.filter(({ id }) => join.ids.includes(id)).map(({ source }) => source);
    const note = `It is translated together with "${others.join(' ')}"`;
    return target === undefined ? `${note}, as "${join.text}"` : note;
  }
  const isUnmatched = isTranslated && target === undefined && !isStale;
  return isUnmatched ? 'The stored translation has no sentence that surely matches this one' : undefined;
}

function stateOf({ isCurrent }: TextField, { target, editor, isStale }: Sentence, isApproved: boolean): UnitState {
  if (isStale) return 'stale';
  if (target === undefined) return 'untranslated';
  if (isApproved && isCurrent) return 'approved';
  return editor === undefined ? 'machine' : 'person';
}
