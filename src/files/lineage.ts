import type { Scalar } from './formats/format.ts';
import { type Entry, fingerprint, type Origin } from './lock.ts';
import type { Target } from './targets.ts';
import type { Unit } from './units.ts';

/** What there is of a unit's translation: its text, and what the lock knows of that. */
export type Past = { text?: Scalar; origin?: Origin };

/** A key of a target file as it is now. It has no `unit` when the source has lost the key. */
type Slot = Past & { target: Target; key: string; unit?: Unit };

export function sourceMark({ source, context }: Pick<Origin, 'source' | 'context'>): string {
  return fingerprint(source, context);
}

/** Whether the text is as Dragoman wrote it. */
export function isUntouched({ text, origin }: Past): boolean {
  return origin !== undefined && origin.by !== 'person' && origin.seen === fingerprint(text);
}

/** Follows the translations of one locale to their units, also when a key or file was renamed or a list has shifted. */
export class Lineage {
  readonly #slots = new Map<Target, Map<string, Slot>>();
  readonly #pasts = new Map<Unit, Past>();
  /** Slots whose text has gone to another key. */
  readonly #moved = new Set<Slot>();

  constructor(targets: readonly Target[], entries: readonly Entry[]) {
    const recorded = groupBy(entries, ({ file, key }) => [`${file}\0${key}`]);
    for (const target of targets) {
      const units = new Map(target.units.map((unit) => [unit.key, unit]));
      const slots = [...new Set([...units.keys(), ...target.document.existing.keys()])].map((key): [string, Slot] => {
        const [unit, text] = [units.get(key), target.document.existing.get(key)];
        const origin = likeliest(recorded.get(`${target.source.pattern}\0${key}`) ?? [], text, unit);
        return [key, { target, key, unit, origin, text: text === '' && unit?.source !== '' ? undefined : text }];
      });
      this.#slots.set(target, new Map(slots));
    }
    this.#follow([...this.#slots.values()].flatMap((slots) => [...slots.values()]));
  }

  pastOf(unit: Unit): Past {
    return this.#pasts.get(unit) ?? {};
  }

  /** Whether deleting the file would lose something that a person wrote. */
  holdsHandWork(target: Target): boolean {
    return [...(this.#slots.get(target)?.values() ?? [])].some((slot) => !isUntouched(slot) && !this.#moved.has(slot));
  }

  #follow(slots: readonly Slot[]): void {
    const known = slots.filter(({ text, origin }) => text !== undefined && origin);
    const marksOf = ({ origin }: Slot): string[] =>
      origin ? [fingerprint(origin.source), sourceMark(origin), ...(origin.staleFor ? [origin.staleFor] : [])] : [];
    const vacated = groupBy(
      known.filter((slot) => !isInPlace(slot)),
      marksOf,
    );
    const twins = new Map(
      known
        .filter((it) => isInPlace(it) && isUntouched(it) && it.origin?.by === 'machine')
        .map((it) => [sourceMark(it.origin as Origin), it]),
    );
    const movedByHand = new Set<Slot>();

    for (const slot of slots) {
      const { unit, text, target } = slot;
      if (!unit || isInPlace(slot)) continue;
      const candidates = (vacated.get(sourceMark(unit)) ?? vacated.get(fingerprint(unit.source)) ?? []).slice(
        0,
        CANDIDATES,
      );
      const renamedToo = candidates.find(({ origin }) => origin?.seen === fingerprint(text));
      const free = candidates.filter((it) => !this.#moved.has(it));
      const donor = free.find((it) => it.target === target) ?? free[0] ?? candidates[0];
      if (renamedToo) {
        this.#pasts.set(unit, { text, origin: renamedToo.origin });
        movedByHand.add(renamedToo);
      } else if (donor && (text === undefined || slot.origin)) {
        this.#pasts.set(unit, donor);
        this.#moved.add(donor);
      }
    }
    for (const slot of slots) {
      const { unit, text, origin } = slot;
      if (!unit || this.#pasts.has(unit)) continue;
      if (this.#moved.has(slot) || (text === undefined && !origin))
        this.#pasts.set(unit, twins.get(sourceMark(unit)) ?? {});
      else this.#pasts.set(unit, movedByHand.has(slot) && !isUntouched(slot) ? { text } : slot);
    }
  }
}

/** How many keys with one source text are told apart, which keeps the time linear. */
const CANDIDATES = 50;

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

export function groupBy<T>(items: Iterable<T>, keysOf: (item: T) => string[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items)
    for (const key of keysOf(item)) (groups.get(key) ?? groups.set(key, []).get(key))?.push(item);
  return groups;
}
