import { writtenLanguage } from '../base/locale.ts';
import type { Scalar } from './formats/format.ts';
import { groupBy } from './group-by.ts';
import { fingerprint, type LockEntry, type Origin } from './lock.ts';
import type { TargetFile } from './targets.ts';
import type { TranslationUnit } from './units.ts';

/** A value in a target file, together with the lock's record of how it was made. Either may be missing. */
export type TrackedText = { text?: Scalar; origin?: Origin };

/** One key of a target file. `unit` is absent if the source no longer has the key. */
type TargetKey = TrackedText & { target: TargetFile; key: string; unit?: TranslationUnit };

/** The most keys with the same source text that are considered for a rename. The cap keeps matching linear. */
const CANDIDATES = 50;

/** Identifies a source text together with its context. */
export function sourceFingerprint({ source, context }: Pick<Origin, 'source' | 'context'>): string {
  return fingerprint(source, context);
}

/** Whether the text is still exactly what Dragoman wrote. */
export function isUnedited({ text, origin }: TrackedText): boolean {
  return origin !== undefined && origin.author !== 'person' && origin.textFingerprint === fingerprint(text);
}

/**
 * Finds the existing translation of each unit in one locale, even after a key or file was renamed or a list shifted.
 * Renames are recognized by source text. A new key reuses the machine translation of a key with identical input.
 */
export class RenameTracker {
  readonly #targetKeys = new Map<TargetFile, TargetKey[]>();
  readonly #tracked = new Map<TranslationUnit, TrackedText>();
  /** Keys whose translation this run carries over to another key. */
  readonly #moved = new Set<TargetKey>();
  /** Keys whose translation a person has already moved to another key. */
  readonly #movedByHand = new Set<TargetKey>();

  constructor(targets: readonly TargetFile[], entries: readonly LockEntry[]) {
    const recorded = groupBy(entries, ({ file, key }) => [`${file}\0${key}`]);
    for (const target of targets) this.#targetKeys.set(target, targetKeysOf(target, recorded));
    const targetKeys = [...this.#targetKeys.values()].flat();
    const known = targetKeys.filter(({ text, origin }) => text !== undefined && origin);
    this.#followRenames(
      targetKeys,
      known.filter((targetKey) => !hasSameSource(targetKey)),
    );
    const machineMade = known.filter(
      (targetKey) => hasSameSource(targetKey) && isUnedited(targetKey) && targetKey.origin?.author === 'machine',
    );
    const byInput = new Map(machineMade.map((targetKey) => [inputFingerprint(targetKey), targetKey]));
    for (const targetKey of targetKeys) {
      const { unit, text, origin } = targetKey;
      if (!unit || this.#tracked.has(unit)) continue;
      const isNew = this.#moved.has(targetKey) || (text === undefined && !origin);
      const isReplaced = this.#movedByHand.has(targetKey) && !isUnedited(targetKey);
      this.#tracked.set(
        unit,
        isNew ? (byInput.get(inputFingerprint(targetKey)) ?? {}) : isReplaced ? { text } : targetKey,
      );
    }
  }

  trackedTextOf(unit: TranslationUnit): TrackedText {
    return this.#tracked.get(unit) ?? {};
  }

  /** Whether deleting the file would lose something that a person wrote. */
  hasHandEdits(target: TargetFile): boolean {
    return (this.#targetKeys.get(target) ?? []).some(
      (targetKey) => !isUnedited(targetKey) && !this.#moved.has(targetKey),
    );
  }

  /** Matches new or changed keys with `vacated` ones: keys that were removed, or now have a different source text. */
  #followRenames(targetKeys: readonly TargetKey[], vacated: readonly TargetKey[]): void {
    const bySource = groupBy(vacated, ({ origin }) =>
      origin ? [fingerprint(origin.source), sourceFingerprint(origin), origin.staleFor ?? ''] : [],
    );
    for (const targetKey of targetKeys) {
      const { unit, text, target } = targetKey;
      if (!unit || hasSameSource(targetKey)) continue;
      const alike = bySource.get(sourceFingerprint(unit)) ?? bySource.get(fingerprint(unit.source)) ?? [];
      // Plural forms can share a source text, so the form must match too.
      const candidates = alike.slice(0, CANDIDATES).filter(({ key }) => key.endsWith(unit.form ?? ''));
      const renamedToo = candidates.find(({ origin }) => origin?.textFingerprint === fingerprint(text));
      const free = candidates.filter((it) => !this.#moved.has(it));
      const donor = free.find((it) => it.target === target) ?? free[0] ?? candidates[0];
      if (renamedToo) {
        this.#tracked.set(unit, { text, origin: renamedToo.origin });
        this.#movedByHand.add(renamedToo);
      } else if (donor && (text === undefined || targetKey.origin)) {
        this.#tracked.set(unit, donor);
        this.#moved.add(donor);
      }
    }
  }
}

/** Lists every key of the source or the target. A value that `isMissing` is left out. */
function targetKeysOf(target: TargetFile, recorded: ReadonlyMap<string, LockEntry[]>): TargetKey[] {
  const { existing } = target.document;
  const units = new Map(target.units.map((unit) => [unit.key, unit]));
  const targetKeys = [...new Set([...units.keys(), ...existing.keys()])].map((key): TargetKey => {
    const [unit, text] = [units.get(key), existing.get(key)];
    const origin = bestEntry(recorded.get(`${target.source.pattern}\0${key}`) ?? [], text, unit);
    return { target, key, unit, origin, text: isMissing(text, key, unit) ? undefined : text };
  });
  // British English may well read the same as its American source.
  const mayBeSame = target.isPartial || writtenLanguage(target.to) === writtenLanguage(target.from);
  return !mayBeSame && isCopyOfSource(target, targetKeys)
    ? targetKeys.map((targetKey) => ({ ...targetKey, text: undefined }))
    : targetKeys;
}

/**
 * Whether a value stands for no translation: it is empty and its source is not. A space is a translation, as of a
 * thousands separator, and such a separator may be empty too. A page of white space is missing.
 */
function isMissing(text: Scalar | undefined, key: string, unit: TranslationUnit | undefined): boolean {
  if (unit?.source === text || (text === '' && unit?.isCopied && /delimiter|separator/i.test(key))) return false;
  return (key === '' ? String(text ?? '').trim() : (text ?? '')) === '';
}

/** Whether the target is just a copy of the source, as people often start a locale. It then counts as untranslated. */
function isCopyOfSource({ source, units }: TargetFile, targetKeys: readonly TargetKey[]): boolean {
  const filled = targetKeys.filter(({ unit, text }) => unit && text !== undefined);
  const sources = new Set<Scalar | undefined>(units.map((unit) => unit.source));
  const isMost = filled.length > (source.kind.type === 'page' ? 0 : Math.max(1, targetKeys.length / 2));
  return isMost && filled.every(({ text, origin }) => !origin && sources.has(text));
}

/** Equal for two keys that would get the same translation. */
function inputFingerprint({ unit }: TargetKey): string {
  return fingerprint(unit?.source, unit?.context, unit?.form, unit?.format);
}

/** Whether the key still has the source text that the lock last saw it with. */
function hasSameSource({ unit, origin }: TargetKey): boolean {
  return (
    unit !== undefined &&
    origin !== undefined &&
    (origin.source === unit.source || origin.staleFor === sourceFingerprint(unit))
  );
}

/** Picks the entry that best matches the files. A git merge or a killed run can leave several; the last wins a tie. */
function bestEntry(
  entries: readonly LockEntry[],
  text: Scalar | undefined,
  unit: TranslationUnit | undefined,
): LockEntry | undefined {
  if (entries.length < 2) return entries[0];
  const score = ({ textFingerprint, source }: LockEntry): number =>
    Number(textFingerprint === fingerprint(text)) * 2 + Number(source === unit?.source);
  return entries.reduce((best, entry) => (score(entry) >= score(best) ? entry : best));
}
