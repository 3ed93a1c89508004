import type { Scalar } from './formats/format.ts';
import { groupBy } from './group-by.ts';
import { type Entry, fingerprint, type Origin } from './lock.ts';
import type { Target } from './targets.ts';
import type { Unit } from './units.ts';

/** What there is of a unit's translation: its text, and what the lock knows of that. */
export type Past = { text?: Scalar; origin?: Origin };

/** A key of a target file as it is now. It has no `unit` when the source has lost the key. */
type Slot = Past & { target: Target; key: string; unit?: Unit };

/** How many keys with one source text are told apart, which keeps the time linear. */
const CANDIDATES = 50;

export function sourceMark({ source, context }: Pick<Origin, 'source' | 'context'>): string {
  return fingerprint(source, context);
}

/** Whether the text is as Dragoman wrote it. */
export function isUntouched({ text, origin }: Past): boolean {
  return origin !== undefined && origin.by !== 'person' && origin.seen === fingerprint(text);
}

/** Follows the translations of one locale to their units, also when a key or file was renamed or a list has shifted. */
export class Lineage {
  readonly #slots = new Map<Target, Slot[]>();
  readonly #pasts = new Map<Unit, Past>();
  /** Slots whose text has gone to another key. */
  readonly #moved = new Set<Slot>();
  /** Slots whose text a person has put under another key. */
  readonly #movedByHand = new Set<Slot>();

  constructor(targets: readonly Target[], entries: readonly Entry[]) {
    const recorded = groupBy(entries, ({ file, key }) => [`${file}\0${key}`]);
    for (const target of targets) this.#slots.set(target, slotsOf(target, recorded));
    const slots = [...this.#slots.values()].flat();
    const known = slots.filter(({ text, origin }) => text !== undefined && origin);
    this.#followRenames(
      slots,
      known.filter((slot) => !isInPlace(slot)),
    );
    const machines = known.filter((slot) => isInPlace(slot) && isUntouched(slot) && slot.origin?.by === 'machine');
    const twins = new Map(machines.map((slot) => [likenessOf(slot), slot]));
    for (const slot of slots) {
      const { unit, text, origin } = slot;
      if (!unit || this.#pasts.has(unit)) continue;
      const isNew = this.#moved.has(slot) || (text === undefined && !origin);
      const isReplaced = this.#movedByHand.has(slot) && !isUntouched(slot);
      this.#pasts.set(unit, isNew ? (twins.get(likenessOf(slot)) ?? {}) : isReplaced ? { text } : slot);
    }
  }

  pastOf(unit: Unit): Past {
    return this.#pasts.get(unit) ?? {};
  }

  /** Whether deleting the file would lose something that a person wrote. */
  holdsHandWork(target: Target): boolean {
    return (this.#slots.get(target) ?? []).some((slot) => !isUntouched(slot) && !this.#moved.has(slot));
  }

  /** `vacated` are the slots whose key has lost the source that their text was made from. */
  #followRenames(slots: readonly Slot[], vacated: readonly Slot[]): void {
    const byMark = groupBy(vacated, ({ origin }) =>
      origin ? [fingerprint(origin.source), sourceMark(origin), origin.staleFor ?? ''] : [],
    );
    for (const slot of slots) {
      const { unit, text, target } = slot;
      if (!unit || isInPlace(slot)) continue;
      const alike = byMark.get(sourceMark(unit)) ?? byMark.get(fingerprint(unit.source)) ?? [];
      // Several plural forms are made from one text.
      const candidates = alike.slice(0, CANDIDATES).filter(({ key }) => key.endsWith(unit.form ?? ''));
      const renamedToo = candidates.find(({ origin }) => origin?.seen === fingerprint(text));
      const free = candidates.filter((it) => !this.#moved.has(it));
      const donor = free.find((it) => it.target === target) ?? free[0] ?? candidates[0];
      if (renamedToo) {
        this.#pasts.set(unit, { text, origin: renamedToo.origin });
        this.#movedByHand.add(renamedToo);
      } else if (donor && (text === undefined || slot.origin)) {
        this.#pasts.set(unit, donor);
        this.#moved.add(donor);
      }
    }
  }
}

function slotsOf(target: Target, recorded: ReadonlyMap<string, Entry[]>): Slot[] {
  const { existing } = target.document;
  const units = new Map(target.units.map((unit) => [unit.key, unit]));
  const slots = [...new Set([...units.keys(), ...existing.keys()])].map((key): Slot => {
    const [unit, text] = [units.get(key), existing.get(key)];
    const origin = likeliest(recorded.get(`${target.source.pattern}\0${key}`) ?? [], text, unit);
    const isBlank = String(text ?? '').trim() === '' && unit?.source !== text;
    return { target, key, unit, origin, text: isBlank ? undefined : text };
  });
  return isCopyOfSource(target, slots) ? slots.map((slot) => ({ ...slot, text: undefined })) : slots;
}

/** Many people start a locale with a copy of the source file, which is no translation. */
function isCopyOfSource({ source, units }: Target, slots: readonly Slot[]): boolean {
  const filled = slots.filter(({ unit, text }) => unit && text !== undefined);
  const sources = new Set<Scalar | undefined>(units.map((unit) => unit.source));
  const isMost = filled.length > (source.kind.type === 'page' ? 0 : Math.max(1, slots.length / 2));
  return isMost && filled.every(({ text, origin }) => !origin && sources.has(text));
}

/** Equal for two keys that would get the same translation. */
function likenessOf({ unit }: Slot): string {
  return fingerprint(unit?.source, unit?.context, unit?.form, unit?.format);
}

/** Whether the key still has the source text that the lock last saw it with. */
function isInPlace({ unit, origin }: Slot): boolean {
  return (
    unit !== undefined &&
    origin !== undefined &&
    (origin.source === unit.source || origin.staleFor === sourceMark(unit))
  );
}

/** A merge, or a run that was killed, leaves several entries for one key. The later wins a tie. */
function likeliest(entries: readonly Entry[], text: Scalar | undefined, unit: Unit | undefined): Entry | undefined {
  if (entries.length < 2) return entries[0];
  const score = ({ seen, source }: Entry): number =>
    Number(seen === fingerprint(text)) * 2 + Number(source === unit?.source);
  return entries.reduce((best, entry) => (score(entry) >= score(best) ? entry : best));
}
