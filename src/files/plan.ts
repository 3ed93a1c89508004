import type { Glossary } from '../shared/glossary.ts';
import type { Pair } from '../translate/providers/provider.ts';
import type { Scalar } from './formats/format.ts';
import { fingerprint, type LockEntry, type Origin } from './lock.ts';
import { isUnedited, RenameTracker, sourceFingerprint, type TrackedText } from './rename-tracker.ts';
import type { TargetFile } from './targets.ts';
import type { TranslationUnit } from './units.ts';

/** The plan for one unit. `text` and `origin` are what will be saved, unless `action` succeeds and replaces them. */
export interface UnitPlan extends TrackedText {
  unit: TranslationUnit;
  /** What is still to do; cleared on success. `merge` updates a hand-edited page and keeps the edited sentences. */
  action?: 'translate' | 'merge';
  /** Set for a translation that the lock has no record of. It is recorded as a person's. */
  isAdopted?: boolean;
}

/** The plan for one target file. */
export interface FilePlan {
  target: TargetFile;
  steps: UnitPlan[];
  /** Set if the source file is gone but the target holds hand edits, and so must not be deleted. */
  hasHandEdits: boolean;
}

export interface PlanPolicy {
  /** Retranslates everything, including hand edits. */
  force?: boolean;
  /** Marks stale hand edits as up to date. */
  accept?: boolean;
  serviceType: string;
  glossary: Glossary;
}

/** Decides what each key of one locale needs, from the files and the lock alone. */
export function planLocale(
  targets: readonly TargetFile[],
  entries: readonly LockEntry[],
  policy: PlanPolicy,
): FilePlan[] {
  const renames = new RenameTracker(targets, entries);
  return targets.map((target) => {
    const decideFor = target.isPartial ? decidePartial : decide;
    const steps = target.units.flatMap((unit) => decideFor(unit, renames.trackedTextOf(unit), target, policy));
    return { target, steps, hasHandEdits: !target.sourceFile && renames.hasHandEdits(target) };
  });
}

/** Pairs a text with the origin saying that `author` made it from the unit's current source. */
export function trackedText(
  author: Origin['author'],
  { source, context }: TranslationUnit,
  text: Scalar,
): Required<TrackedText> {
  return { text, origin: { source, context, author, textFingerprint: fingerprint(text) } };
}

/** Fingerprints the glossary entries that apply to a text. Undefined if there are none. */
export function termsFingerprint(text: string, pair: Pair, glossary: Glossary): string | undefined {
  const terms = glossary
    .find(text, pair)
    .map(({ entry }) => [entry.term, entry.translation ?? null, entry.note ?? null]);
  return terms.length > 0 ? fingerprint(terms) : undefined;
}

/** Fingerprints the settings whose change calls for retranslation. The service counts only for pseudo-localization. */
export function settingsFingerprintOf(
  author: Origin['author'],
  unit: TranslationUnit,
  target: TargetFile,
  policy: PlanPolicy,
): string | undefined {
  const terms = termsFingerprint(String(unit.source), target, policy.glossary);
  const { textKeys = [] } = target.source.entry;
  const settings = textKeys.length > 0 ? fingerprint(textKeys, terms) : terms;
  return author === 'pseudo' ? fingerprint(policy.serviceType, settings) : settings;
}

/**
 * Plans one unit. Dragoman's own output is redone when its inputs change. A hand edit is kept: if its source changes,
 * it is reported as stale until it is edited again or accepted. An edited page is merged first.
 */
function decide(unit: TranslationUnit, tracked: TrackedText, target: TargetFile, policy: PlanPolicy): UnitPlan {
  const { text, origin } = tracked;
  if (unit.override !== undefined) return { unit, ...trackedText('override', unit, unit.override) };
  const redo: UnitPlan = unit.isCopied
    ? { unit, ...trackedText('copy', unit, unit.source) }
    : { unit, text, origin, action: 'translate' };
  if (text === undefined) return unit.isCopied ? redo : { unit, action: 'translate' };
  if (policy.force || (unit.isCopied && text === unit.source)) return redo;
  if (!origin) return { unit, ...trackedText('person', unit, text), isAdopted: true };

  const currentSource = sourceFingerprint(unit);
  const isCurrent = origin.source === unit.source && origin.context === unit.context;
  if (isUnedited(tracked)) {
    const isTranslated = (origin.author === 'machine' || origin.author === 'pseudo') && !unit.isCopied;
    return isCurrent &&
      isTranslated &&
      origin.settingsFingerprint === settingsFingerprintOf(origin.author, unit, target, policy)
      ? { unit, text, origin }
      : redo;
  }
  // A merged page has the current source as its origin, even if some of its sentences are stale.
  const isReported = origin.staleFor === currentSource;
  if (isCurrent && !isReported) return { unit, text, origin: { ...origin, staleFor: undefined } };
  if (isReported ? policy.accept || origin.textFingerprint !== fingerprint(text) : policy.accept && !isPage(target)) {
    return { unit, text, origin: { ...trackedText('person', unit, text).origin, sentences: origin.sentences } };
  }
  if (!isReported && isPage(target) && !unit.isCopied) return { unit, text, origin, action: 'merge' };
  return {
    unit,
    text,
    origin: {
      ...origin,
      author: 'person',
      textFingerprint: fingerprint(text),
      settingsFingerprint: undefined,
      staleFor: currentSource,
    },
  };
}

/** Plans a unit of a partial locale. A key that the target lacks is not added, and `force` keeps hand edits. */
function decidePartial(
  unit: TranslationUnit,
  tracked: TrackedText,
  target: TargetFile,
  policy: PlanPolicy,
): UnitPlan[] {
  if (tracked.text !== undefined || unit.override !== undefined)
    return [decide(unit, tracked, target, { ...policy, force: policy.force && isUnedited(tracked) })];
  const text = target.document.existing.get(unit.key);
  return text === '' || text === null ? [{ unit, text }] : [];
}

function isPage({ source }: TargetFile): boolean {
  return source.kind.type === 'page';
}
