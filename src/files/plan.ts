import type { Glossary } from '../shared/glossary.ts';
import type { Pair } from '../translate/providers/provider.ts';
import type { Scalar } from './formats/format.ts';
import { isUntouched, Lineage, type Past, sourceMark } from './lineage.ts';
import { type Entry, fingerprint, type Origin } from './lock.ts';
import type { Target } from './targets.ts';
import type { Unit } from './units.ts';

/** What becomes of one unit. `text` and `origin` are what it has now, and what it keeps if its `work` fails. */
export interface Step extends Past {
  unit: Unit;
  /** `merge` brings a page up to date around a person's paragraphs. */
  work?: 'translate' | 'merge';
  /** Set when the text was in the file before the lock knew of it. */
  isAdopted?: boolean;
}

export interface Plan {
  target: Target;
  steps: Step[];
  /** For a target whose source is gone: whether a person's work would go with it. */
  holdsHandWork: boolean;
}

export interface Policy {
  force?: boolean;
  /** Takes people's stale translations for up to date. */
  accept?: boolean;
  serviceType: string;
  glossary: Glossary;
}

/** Decides what each key of one locale needs, from the files and the lock alone. */
export function planLocale(targets: readonly Target[], entries: readonly Entry[], policy: Policy): Plan[] {
  const lineage = new Lineage(targets, entries);
  return targets.map((target) => {
    const steps = target.units.map((unit) => decide(unit, lineage.pastOf(unit), target, policy));
    return { target, steps, holdsHandWork: !target.sourceFile && lineage.holdsHandWork(target) };
  });
}

export function madeBy(by: Origin['by'], { source, context }: Unit, text: Scalar): Required<Past> {
  return { text, origin: { source, context, by, seen: fingerprint(text) } };
}

/** Stands for the glossary entries that apply to a text. Undefined when there are none. */
export function termsIn(text: string, pair: Pair, glossary: Glossary): string | undefined {
  const terms = glossary
    .find(text, pair)
    .map(({ entry }) => [entry.term, entry.translation ?? null, entry.note ?? null]);
  return terms.length > 0 ? fingerprint(terms) : undefined;
}

/** A translation is made again when its glossary terms change, and pseudo-localization when the service does. */
export function recipeOf(by: Origin['by'], unit: Unit, target: Target, policy: Policy): string | undefined {
  const terms = termsIn(String(unit.source), target, policy.glossary);
  return by === 'pseudo' ? fingerprint(policy.serviceType, terms) : terms;
}

function decide(unit: Unit, past: Past, target: Target, policy: Policy): Step {
  const { text, origin } = past;
  if (unit.override !== undefined) return { unit, ...madeBy('override', unit, unit.override) };
  const anew: Step = unit.isCopied
    ? { unit, ...madeBy('copy', unit, unit.source) }
    : { unit, text, origin, work: 'translate' };
  if (text === undefined) return unit.isCopied ? anew : { unit, work: 'translate' };
  if (policy.force || (unit.isCopied && text === unit.source)) return anew;
  if (!origin) return { unit, ...madeBy('person', unit, text), isAdopted: true };

  const mark = sourceMark(unit);
  const isCurrent = origin.source === unit.source && origin.context === unit.context;
  if (isUntouched(past)) {
    const isTranslated = (origin.by === 'machine' || origin.by === 'pseudo') && !unit.isCopied;
    return isCurrent && isTranslated && origin.recipe === recipeOf(origin.by, unit, target, policy)
      ? { unit, text, origin }
      : anew;
  }
  if (isCurrent) return { unit, text, origin: { ...origin, staleFor: undefined } };
  const isReported = origin.staleFor === mark;
  if (isReported ? policy.accept || origin.seen !== fingerprint(text) : policy.accept && !isPage(target)) {
    return { unit, text, origin: { ...madeBy('person', unit, text).origin, sentences: origin.sentences } };
  }
  if (!isReported && isPage(target) && !unit.isCopied) return { unit, text, origin, work: 'merge' };
  return {
    unit,
    text,
    origin: { ...origin, by: 'person', seen: fingerprint(text), recipe: undefined, staleFor: mark },
  };
}

function isPage({ source }: Target): boolean {
  return source.kind.type === 'page';
}
