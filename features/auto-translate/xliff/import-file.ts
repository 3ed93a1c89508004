import type { Changes, Dictionary } from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, type TranslationTarget } from '../config.ts';
import { assignGroup } from '../coverage/groups.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { type SegmentRefusal, writeSegments } from '../merge/actions.ts';
import { withField } from '../merge/texts.ts';
import type { Merged, Translation } from '../merge/types.ts';
import { languagesOf, type TranslationPlan } from '../plan.ts';
import { schemaProblems } from '../reconcile/fit-schema.ts';
import { type ReconcileInput, reconcile } from '../reconcile/reconcile.ts';
import { previewMerge, withOwnContent } from '../reconcile/stored.ts';
import { PROGRESS, type Progress, progressId } from '../records.ts';
import { isEdited, judge } from './judge.ts';
import { type LocatedUnit, locator } from './locate.ts';
import { type Sentence, type TextField, textFieldsOf } from './sentences.ts';
import { LOCKED, type ReturnedUnit, readUnitId, type UnitRefusal, wordingOf } from './units.ts';

const SOURCE_CHANGED = { code: 'source-changed', message: 'Its source has changed or gone since the export' };
const FOREIGN = { code: 'unknown-unit', message: 'Its id is not one that an export gives' };
const INCOMPLETE = { code: 'incomplete', message: 'Another sentence of the field has no usable translation' };
const JOINED = { code: 'joined', message: 'The stored translation joins other sentences here than the file shows' };
const REFUSALS: Record<SegmentRefusal, UnitRefusal> = {
  gone: SOURCE_CHANGED,
  locked: LOCKED,
  tokens: { code: 'tokens', message: 'It must have some text, and each inline tag of the source once' },
  format: {
    code: 'format',
    message: "It would break the field's format: a tag is empty or out of its nesting, or a placeholder has changed",
  },
};

/**
 * What became of the units of one `file`; those in neither set were unchanged. `approval` is absent if none was asked.
 */
export type FileOutcome = {
  imported: Set<ReturnedUnit>;
  refused: Map<ReturnedUnit, UnitRefusal>;
  approval?: 'given' | 'withheld';
};

/** The units of one translation. `changeset` is the version of the master that they were exported from. */
type ReturnedTranslation = {
  plan: TranslationPlan;
  target: TranslationTarget;
  changeset: string;
  units: ReturnedUnit[];
};
type FieldEdit = { field: TextField; written: Merged; units: ReturnedUnit[] };

/**
 * Applies the units of one translation as the caller's edits of those segments. If the units ask for approval, the
 * translation is approved, provided that none was refused and all its sentences are signed off.
 */
export async function importFile(
  changes: Changes,
  { plan, target, changeset, units }: ReturnedTranslation,
): Promise<FileOutcome> {
  const { branch, records } = changes;
  const outcome: FileOutcome = { imported: new Set(), refused: new Map() };
  const store = async (change?: ReconcileInput['change']): Promise<Progress> => {
    const { progress, tasks } = await reconcile(changes.as(AUTO_TRANSLATE), plan, target, { change });
    if (tasks.length > 0) enqueueTranslation(changes, target.master);
    return progress;
  };
  let progress = await records.get(PROGRESS, progressId(branch, target));
  // Merge first if the master's job has not run yet, so that the units are newer than whatever that save asks for.
  if (progress?.translationId && progress.seen !== plan.master._system.changeset) progress = await store();
  const node = progress?.translationId ? await changes.get(progress.translationId) : undefined;
  const merged = await previewMerge(branch, plan, progress, { node });
  const fields = await textFieldsOf(merged, languagesOf(plan, target.locale));
  const locate = await locator(branch, plan, changeset, fields);

  const located = new Map<Sentence, LocatedUnit>();
  for (const unit of units) {
    const found = locate(unit);
    if (found && (!located.has(found.sentence) || isEdited(unit))) located.set(found.sentence, found);
    if (!found && isEdited(unit)) outcome.refused.set(unit, readUnitId(unit.id) ? SOURCE_CHANGED : FOREIGN);
  }
  const edits: FieldEdit[] = [];
  const author = { editor: branch.caller.actor.name, locks: plan.config?.keepEdits };
  for (const field of fields) edits.push(...(await editOf(field, located, author, outcome)));
  const edited = applyValid(await changes.dictionary(), plan, merged, edits, outcome);
  if (outcome.imported.size > 0) progress = await store(async () => edited);
  if (!node && progress?.translationId) await assignGroup(changes, target.master);

  const asksApproval = (unit: ReturnedUnit): boolean =>
    unit.state === 'approved' && (outcome.imported.has(unit) || !readUnitId(unit.id)?.wasApproved);
  if (!units.some(asksApproval) || (progress?.isApproved && outcome.imported.size === 0)) return outcome;
  if (
    !progress?.translationId ||
    outcome.refused.size > 0 ||
    !fields.every((field) => isSignedOff(field, located, outcome))
  )
    return { ...outcome, approval: 'withheld' };
  await changes.approve(progress.translationId);
  return { ...outcome, approval: 'given' };
}

/** The edit that a field's units amount to, as a list of none or one. Refused units are added to `outcome`. */
async function editOf(
  field: TextField,
  located: Map<Sentence, LocatedUnit>,
  author: Parameters<typeof writeSegments>[2],
  { refused }: FileOutcome,
): Promise<FieldEdit[]> {
  const accepted: (LocatedUnit & { target: string })[] = [];
  for (const found of field.sentences.flatMap((sentence) => located.get(sentence) ?? [])) {
    const verdict = judge(found, author.editor);
    if (typeof verdict === 'string') accepted.push({ ...found, target: verdict });
    else if (verdict) refused.set(found.unit, verdict);
  }
  const ids = new Set(accepted.map(({ sentence }) => sentence.id));
  const given: { id: string; target: string; keepsJoin: true; unit: ReturnedUnit }[] = [];
  for (const {
    id,
    sentence: { join, ...sentence },
    target,
    unit,
  } of accepted) {
    // A translation of one sentence must not replace that of several, nor the reverse.
    if (join?.ids.every((it) => ids.has(it)) || id.wasJoin === (join !== undefined))
      given.push({ id: sentence.id, target, keepsJoin: true, unit });
    else refused.set(unit, JOINED);
  }
  if (given.length === 0) return [];
  const written = await writeSegments(field, given, author);
  // A field with no earlier translation must be complete: it could not be shown until a service had done the rest.
  const isIncomplete = !field.isTranslated && written.state.status !== undefined;
  for (const { id, unit } of given) {
    const refusal = written.refused.get(id);
    if (refusal || isIncomplete) refused.set(unit, refusal ? REFUSALS[refusal] : INCOMPLETE);
  }
  const units = given.map(({ unit }) => unit).filter((unit) => !refused.has(unit));
  return units.length > 0 ? [{ field, written, units }] : [];
}

/**
 * Returns `before` with the edits that keep it valid against its schema, and refuses the others. All are tried at once;
 * if that adds a problem, they are bisected to find the ones at fault.
 */
function applyValid(
  dictionary: Dictionary,
  plan: TranslationPlan,
  before: Translation,
  edits: FieldEdit[],
  outcome: FileOutcome,
): Translation {
  const problemsOf = ({ content }: Translation): string[] =>
    schemaProblems(dictionary, plan, withOwnContent(plan, content, plan.master)).map(
      ({ path, message }) => `${path} ${message}`,
    );
  const known = new Set(problemsOf(before));
  const apply = (translation: Translation, some: FieldEdit[]): Translation => {
    const next = some.reduce((it, { field, written }) => withField(it, field.path, written), translation);
    const problem = problemsOf(next).find((it) => !known.has(it));
    if (problem && some.length > 1)
      return apply(apply(translation, some.slice(0, some.length / 2)), some.slice(some.length / 2));
    for (const unit of some.flatMap(({ units }) => units)) {
      if (problem) outcome.refused.set(unit, { code: 'schema', message: `It does not fit the schema: ${problem}` });
      else outcome.imported.add(unit);
    }
    return problem ? translation : next;
  };
  return apply(before, edits);
}

/**
 * Whether the file approves each sentence of a field in the wording that is now stored. A locked, up-to-date field
 * passes, because translation tools skip locked units. So does a sentence that is joined to an earlier one.
 */
function isSignedOff(field: TextField, located: Map<Sentence, LocatedUnit>, { imported }: FileOutcome): boolean {
  if (field.isLocked && field.isCurrent) return true;
  return field.sentences.every((sentence) => {
    const unit = located.get(sentence)?.unit;
    if (sentence.joinedTo && !(unit && imported.has(unit))) return true;
    if (unit?.state !== 'approved' || unit.target === undefined) return false;
    return imported.has(unit) || (!sentence.isStale && wordingOf(unit.target) === wordingOf(sentence.target));
  });
}
