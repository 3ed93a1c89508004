import { type Tagged, tokensMatch, toPieces } from '../tagged.ts';

export const XLIFF_VERSIONS = ['1.2', '2.0'] as const;
export type XliffVersion = (typeof XLIFF_VERSIONS)[number];

export const UNIT_STATES = ['untranslated', 'stale', 'machine', 'person', 'approved'] as const;
export type UnitState = (typeof UNIT_STATES)[number];

/** One sentence on its way out. `id` must be an XML name token. */
export type XliffUnit = {
  id: string;
  name: string;
  source: Tagged;
  target?: Tagged;
  state: UnitState;
  locked: boolean;
  /** Of the target, in characters. */
  maxLength?: number;
  /** By their category. */
  notes: Record<string, string | undefined>;
};

/** `original` names what the units came from, and is unique in a document. */
export type XliffFile = { original: string; from: string; units: XliffUnit[] };

/** One sentence as a tool has returned it. `draft` is any state short of translated, or none. */
export type ReturnedUnit = Pick<XliffUnit, 'id' | 'name' | 'source' | 'target'> & {
  state: 'draft' | 'translated' | 'approved';
  /** Its spaces are partly a guess, as the file has been indented. */
  isIndented: boolean;
  /** It was split into segments, of which only some have a translation. */
  isPartial: boolean;
  line: number;
};

/** The locale is as the file spells it. */
export type ReturnedFile = { original: string; to?: string; units: ReturnedUnit[] };

export function hasSameTokens(source: Tagged, target: Tagged): boolean {
  return tokensMatch(toPieces(source), toPieces(target));
}
