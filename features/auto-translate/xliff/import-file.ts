import {
  type Changes,
  contentOf,
  type Dictionary,
  type JsonObject,
  type JsonValue,
  type Path,
  valueAt,
  withContent,
} from 'dragoman-cms/feature';
import { AUTO_TRANSLATE, type TranslationTarget } from '../config.ts';
import { enqueueTranslation } from '../jobs/translate-master.ts';
import { languagesOf, type TranslationPlan } from '../plan.ts';
import { schemaProblems } from '../reconcile/fit-schema.ts';
import { createTranslation, reconcile } from '../reconcile/reconcile.ts';
import { PROGRESS, progressId } from '../records.ts';
import { isEdited, judge } from './judge.ts';
import { type LocatedUnit, locator } from './locate.ts';
import { rewrite } from './rewrite.ts';
import { type Sentence, type TextField, textFieldsOf } from './sentences.ts';
import { type ReturnedUnit, readUnitId, type UnitRefusal, wordingOf } from './units.ts';

const SOURCE_CHANGED = { code: 'source-changed', message: 'Its source has changed or gone since the export' };
const FOREIGN = { code: 'unknown-unit', message: 'Its id is not one that an export gives' };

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
type FieldEdit = { field: TextField; value: JsonValue; units: ReturnedUnit[] };

/**
 * Applies the units of one translation as a single hand edit by the caller, through the ordinary write path. If the
 * units ask for approval, the translation is approved, provided that none was refused and all its sentences are signed
 * off.
 */
export async function importFile(
  changes: Changes,
  { plan, target, changeset, units }: ReturnedTranslation,
): Promise<FileOutcome> {
  const { branch, records } = changes;
  const outcome: FileOutcome = { imported: new Set(), refused: new Map() };
  let progress = await records.get(PROGRESS, progressId(branch, target));
  // Merge first if the master's job has not run yet, so that the fields' paths are those of the stored translation.
  if (progress?.translationId && progress.seen !== plan.master._system.changeset) {
    const step = await reconcile(changes.as(AUTO_TRANSLATE), plan, target);
    if (step.tasks.length > 0) enqueueTranslation(changes, target.master);
    progress = step.progress;
  }
  let translation = progress?.translationId ? await changes.get(progress.translationId) : undefined;
  const fields = await textFieldsOf(branch, plan, { progress, translation }, target.locale);
  const locate = await locator(branch, plan, changeset, fields);

  const located = new Map<Sentence, LocatedUnit>();
  for (const unit of units) {
    const found = locate(unit);
    if (found && (!located.has(found.sentence) || isEdited(unit))) located.set(found.sentence, found);
    if (!found && isEdited(unit)) outcome.refused.set(unit, readUnitId(unit.id) ? SOURCE_CHANGED : FOREIGN);
  }
  const edits: FieldEdit[] = [];
  for (const field of fields) edits.push(...(await editOf(field, located, changes, { plan, target, outcome })));
  const content = applyValid(await changes.dictionary(), plan, contentOf(translation ?? plan.master), edits, outcome);
  if (outcome.imported.size > 0) {
    translation = translation
      ? await changes.update(translation._doc, withContent(translation, content))
      : await createTranslation(changes, plan, target, content);
  }

  const asksApproval = (unit: ReturnedUnit): boolean =>
    unit.state === 'approved' && (outcome.imported.has(unit) || !readUnitId(unit.id)?.wasApproved);
  if (!units.some(asksApproval) || (progress?.isApproved && outcome.imported.size === 0)) return outcome;
  if (!translation || outcome.refused.size > 0 || !fields.every((field) => isSignedOff(field, located, outcome)))
    return { ...outcome, approval: 'withheld' };
  await changes.approve(translation._doc);
  return { ...outcome, approval: 'given' };
}

/** The edit that a field's units amount to, as a list of none or one. Refused units are added to `outcome`. */
async function editOf(
  field: TextField,
  located: Map<Sentence, LocatedUnit>,
  { branch }: Changes,
  { plan, target, outcome }: Pick<ReturnedTranslation, 'plan' | 'target'> & { outcome: FileOutcome },
): Promise<FieldEdit[]> {
  const here = field.sentences.flatMap((sentence) => located.get(sentence) ?? []);
  const given = new Map<Sentence, string>();
  for (const found of here) {
    const verdict = judge(found, branch.caller.actor.name);
    if (typeof verdict === 'string') given.set(found.sentence, verdict);
    else if (verdict) outcome.refused.set(found.unit, verdict);
  }
  if (given.size === 0) return [];
  const { value, refused } = await rewrite(field, given, languagesOf(plan, target.locale));
  const units: ReturnedUnit[] = [];
  for (const { unit, sentence } of here) {
    const refusal = refused.get(sentence);
    if (refusal) outcome.refused.set(unit, refusal);
    else if (given.has(sentence)) units.push(unit);
  }
  return value === undefined ? [] : [{ field, value, units }];
}

/**
 * Returns `before` with the edits that keep it valid against its schema, and refuses the others. All are tried at once;
 * if that adds a problem, they are bisected to find the ones at fault.
 */
function applyValid(
  dictionary: Dictionary,
  plan: TranslationPlan,
  before: JsonObject,
  edits: FieldEdit[],
  outcome: FileOutcome,
): JsonObject {
  const problemsOf = (content: JsonObject): string[] =>
    schemaProblems(dictionary, plan, content).map(({ path, message }) => `${path} ${message}`);
  const known = new Set(problemsOf(before));
  const content = structuredClone(before);
  const apply = (some: FieldEdit[]): void => {
    const replaced = some.map(({ field, value }) => swap(content, field.path, value));
    const problem = problemsOf(content).find((it) => !known.has(it));
    if (problem) for (const [at, { field }] of some.entries()) swap(content, field.path, replaced[at]);
    if (problem && some.length > 1) {
      for (const half of [some.slice(0, some.length / 2), some.slice(some.length / 2)]) apply(half);
      return;
    }
    for (const unit of some.flatMap(({ units }) => units)) {
      if (problem) outcome.refused.set(unit, { code: 'schema', message: `It does not fit the schema: ${problem}` });
      else outcome.imported.add(unit);
    }
  };
  apply(edits);
  return content;
}

/** Sets the value at a path and returns the old one. `defineProperty` makes that safe for a key such as `__proto__`. */
function swap(root: JsonObject, path: Path, value: JsonValue | undefined): JsonValue | undefined {
  const before = valueAt(root, path);
  Object.defineProperty(valueAt(root, path.slice(0, -1)), String(path.at(-1)), {
    value,
    enumerable: true,
    configurable: true,
    writable: true,
  });
  return before;
}

/**
 * Whether the file approves each sentence of a field in the wording that is now stored. A locked, up-to-date field
 * passes, because translation tools skip locked units.
 */
function isSignedOff(field: TextField, located: Map<Sentence, LocatedUnit>, { imported }: FileOutcome): boolean {
  if (field.isLocked && field.current !== undefined) return true;
  return field.sentences.every((sentence) => {
    const unit = located.get(sentence)?.unit;
    if (unit?.state !== 'approved' || unit.target === undefined) return false;
    return imported.has(unit) || (!sentence.isStale && wordingOf(unit.target) === wordingOf(sentence.target));
  });
}
