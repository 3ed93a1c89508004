/** Reads a translation with all that a merge needs. Nothing here writes. */
import { type Branch, type Changes, type ContentNode, contentOf, type JsonObject } from 'dragoman-cms/feature';
import type { Glossary } from '../glossary-terms.ts';
import { type MergeResult, mergeDocument } from '../merge/merge.ts';
import type { FieldState } from '../merge/state.ts';
import type { Merged, MergeField, MergeOptions, Translation } from '../merge/types.ts';
import { isWanted, type TranslationPlan } from '../plan.ts';
import { fieldStates, type Progress } from '../records.ts';
import { redoRule } from './redo.ts';

/** The `sharedContent` of each plan's master. As all merges get one object, they share its field rules too. */
const sources = new WeakMap<TranslationPlan, JsonObject>();

/** The properties of a node that are merged: all but those of which each locale has its own. */
export function sharedContent(plan: TranslationPlan, node: JsonObject): JsonObject {
  const isMaster = node === plan.master;
  const content =
    (isMaster && sources.get(plan)) ||
    Object.fromEntries(Object.entries(contentOf(node)).filter(([key]) => !plan.isPerLocale(key)));
  if (isMaster) sources.set(plan, content);
  return content;
}

/** `content` with the `perLocale` properties of `node`. */
export function withOwnContent(plan: TranslationPlan, content: JsonObject, node: JsonObject = {}): JsonObject {
  const own = Object.entries(contentOf(node)).filter(([key]) => plan.isPerLocale(key));
  return { ...content, ...Object.fromEntries(own) };
}

/** A translation as it is stored, or an empty one. For its approved copy, pass that `node` and its `state`. */
export async function readTranslation(
  branch: Branch,
  plan: TranslationPlan,
  progress: Progress | undefined,
  { node, state = fieldStates(progress).draft }: { node?: ContentNode; state?: FieldState } = {},
): Promise<Translation> {
  const translation = node ?? (progress?.translationId ? await branch.find(progress.translationId) : undefined);
  if (!progress?.translationId || !translation) return { base: {}, content: {}, state: {} };
  const { master } = plan;
  const base = progress.seen === master._system.changeset ? master : await branch.version(master._doc, progress.seen);
  return { base: sharedContent(plan, base), content: sharedContent(plan, translation), state };
}

/** A translation's approved copy, if it has one. */
export async function readApproved(
  reader: Branch | Changes,
  plan: TranslationPlan,
  progress: Progress,
): Promise<{ node: ContentNode; translation: Translation } | undefined> {
  const { approved: state } = fieldStates(progress);
  const node = state && (await reader.findApproved(progress.translationId ?? ''));
  const branch = 'records' in reader ? reader.branch : reader;
  return node && { node, translation: await readTranslation(branch, plan, progress, { node, state }) };
}

/** Goes through the fields of a translation as they stand against its `base`. `change` may give them other states. */
export function visitFields(
  plan: TranslationPlan,
  translation: Translation,
  change: (field: MergeField) => Merged = (field) => field,
): MergeResult {
  return mergeDocument(translation, translation.base, { rulesFor: plan.rulesFor, keepsGaps: true, mergeField: change });
}

/** How a translation is merged with its master. With `glossary`, machine text that is behind it is translated again. */
export function mergeOptions(plan: TranslationPlan, progress: Progress | undefined, glossary?: Glossary): MergeOptions {
  const { rulesFor, isCompared, holdsCompared } = plan;
  const options = { rulesFor, isCompared, holdsCompared };
  if (!progress) return options;
  return isWanted(plan, progress)
    ? { ...options, redo: redoRule(plan, progress, glossary) }
    : { ...options, keepsGaps: true };
}

/** What a merge with the master as it is now would give. */
export async function previewMerge(
  branch: Branch,
  plan: TranslationPlan,
  progress: Progress | undefined,
  { node, glossary }: { node?: ContentNode; glossary?: Glossary } = {},
): Promise<MergeResult> {
  const translation = await readTranslation(branch, plan, progress, { node });
  return mergeDocument(translation, sharedContent(plan, plan.master), mergeOptions(plan, progress, glossary));
}
