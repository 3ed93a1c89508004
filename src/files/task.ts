import type { Tagged } from '../shared/tagged.ts';
import type { Field, Translator } from '../translate/field.ts';
import { unlessInvalid } from '../translate/formats/read.ts';
import { summarize } from '../translate/merge/record.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import { planPageMerge, type TranslatedSource } from './edited-page.ts';
import { fingerprint, type Origin, type StoredSegment } from './lock.ts';
import type { LockMemory } from './lock-memory.ts';
import { type PlanPolicy, settingsFingerprintOf, trackedText, type UnitPlan } from './plan.ts';
import { isUnedited, sourceFingerprint, type TrackedText } from './rename-tracker.ts';
import type { TargetFile } from './targets.ts';

/** What the tasks of one run share. */
export interface TaskContext {
  translator: Translator;
  memory: LockMemory;
  policy: PlanPolicy;
  isPseudo(target: TargetFile): boolean;
}

/** The translation of one unit, ready to run. `field` is what it will send, which a dry run uses for its estimate. */
export interface TranslationTask {
  field: Field;
  /** Rejects with `Untranslatable` or a `ServiceError`. */
  run(): Promise<Required<TrackedText>>;
}

/**
 * Builds the task for a unit without paying for anything. Segments of its old translation are put in memory for reuse.
 */
export async function prepareTask(
  step: UnitPlan,
  target: TargetFile,
  taskContext: TaskContext,
): Promise<TranslationTask> {
  const { unit, text, origin } = step;
  const { format, context, count } = unit;
  const field = {
    value: unit.source,
    format,
    context,
    from: target.from,
    to: target.to,
    placeholders: target.source.entry.placeholders,
    textKeys: target.source.entry.textKeys,
  };
  if (count) return pluralTask(field, step, target, taskContext);
  if (origin && typeof text === 'string' && typeof origin.source === 'string' && !taskContext.policy.force) {
    const old = { ...field, value: origin.source, context: origin.context };
    if (step.action === 'merge') return mergeTask(field, old, step, target, taskContext);
    const isReusable =
      origin.author === 'machine' &&
      isUnedited(step) &&
      origin.settingsFingerprint ===
        settingsFingerprintOf('machine', { ...unit, source: origin.source }, target, taskContext.policy);
    if (isReusable) await taskContext.memory.recover(old, text);
  }
  return { field, run: () => translate(field, step, target, taskContext) };
}

async function translate(
  field: Field,
  { unit }: UnitPlan,
  target: TargetFile,
  { translator, memory, policy, isPseudo }: TaskContext,
): Promise<Required<TrackedText> & { targets?: (Tagged | undefined)[] }> {
  const result = await translator.translate(field);
  if (!result.ok) throw new Untranslatable(result.code as Untranslatable['code'], result.message);
  const author = result.pseudo ? 'pseudo' : 'machine';
  const { text, origin } = trackedText(author, unit, String(result.value));
  // Pseudo-localization from a fallback is a stopgap. Leaving out the fingerprint makes the next run redo it.
  const settingsFingerprint =
    result.pseudo && !isPseudo(target) ? undefined : settingsFingerprintOf(author, unit, target, policy);
  // A single sentence can be recovered from the target file, so the lock need not store it.
  const all = await memory.storedFor(field);
  const kept =
    all.length > 1 || target.source.kind.type === 'page'
      ? all.filter((it): it is StoredSegment => it !== undefined)
      : [];
  return { text, origin: { ...origin, settingsFingerprint, sentences: kept }, targets: result.targets };
}

/**
 * Translates a plural form with an example number in place of the count (`5 files` for `{{count}} files`), so that the
 * words are inflected for it, then restores the placeholder. If the number is lost, sends the original text instead.
 */
function pluralTask(plain: Field, step: UnitPlan, target: TargetFile, taskContext: TaskContext): TranslationTask {
  const { placeholder = '', example } = step.unit.count ?? {};
  const source = String(plain.value);
  const number = new RegExp(`(?<![\\d{%$]|\\d[.,])${example}(?![.,]?\\d)`, 'g');
  const parts = source.split(placeholder);
  const field = { ...plain, value: parts.join(String(example)) };
  const hasEveryCount = (text: string): boolean => text.match(number)?.length === parts.length - 1;
  if (!hasEveryCount(field.value)) return { field: plain, run: () => translate(plain, step, target, taskContext) };
  return {
    field,
    async run() {
      const { text, origin } = await translate(field, step, target, taskContext);
      if (!hasEveryCount(String(text))) return translate(plain, step, target, taskContext);
      const restored = String(text).replace(number, () => placeholder);
      return { text: restored, origin: { ...origin, textFingerprint: fingerprint(restored) } };
    },
  };
}

/** Updates a hand-edited page, keeping the person's sentences. If the source of one has changed, the page is stale. */
async function mergeTask(
  current: Field,
  old: Field,
  step: UnitPlan,
  target: TargetFile,
  taskContext: TaskContext,
): Promise<TranslationTask> {
  const [page, before] = [String(step.text), step.origin as Origin];
  const hasChanged = before.textFingerprint !== fingerprint(page);
  const plan = await planPageMerge({
    text: page,
    old: await withMachineTargets(old, step, target, taskContext),
    current: await withMachineTargets(current, step, target, taskContext),
    hasChanged,
  });
  const sources = new Set(plan.segments.map(({ source }) => source));

  const asHandEdit = (madeFrom: Origin, text: string, isStale: boolean): Required<TrackedText> => {
    const { origin } = trackedText('person', step.unit, text);
    const stale = { source: madeFrom.source, context: madeFrom.context, staleFor: sourceFingerprint(step.unit) };
    const isReported = isStale && !taskContext.policy.accept;
    return { text, origin: { ...origin, sentences: madeFrom.sentences, ...(isReported && stale) } };
  };
  return {
    field: plan.field,
    async run() {
      const { origin, targets } = await translate(plan.field, step, target, taskContext);
      const merged = await unlessInvalid(plan.apply(targets));
      // The merge may drop a person's sentence only if its source is gone. If it would drop any other, the page is left
      // as it is and reported as stale.
      if (!merged?.lost.every(({ source }) => source && !sources.has(source))) return asHandEdit(before, page, true);
      const [text, { isEdited, stale }] = [String(merged.text.value), summarize(merged.text)];
      if (!isEdited) return { text, origin: { ...origin, textFingerprint: fingerprint(text) } };
      const wasStale = before.staleFor === sourceFingerprint(before) && !hasChanged;
      return asHandEdit(origin, text, stale > 0 || wasStale);
    },
  };
}

/** The machine's translations of a page's segments, from the lock. Pseudo-localization is not stored, and is redone. */
async function withMachineTargets(
  field: Field,
  { origin }: UnitPlan,
  target: TargetFile,
  { translator, memory, isPseudo }: TaskContext,
): Promise<TranslatedSource> {
  if (isPseudo(target) && !origin?.sentences?.length) {
    const result = await translator.translate({ ...field, known: [] });
    if (result.ok) return { field, targets: result.targets ?? [] };
  }
  return { field, targets: (await memory.storedFor(field)).map((it) => it?.text) };
}
