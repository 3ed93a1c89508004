import type { Tagged } from '../../shared/tagged.ts';

export type XliffVersion = '1.2' | '2.0';
export type UnitState = 'untranslated' | 'stale' | 'machine' | 'person' | 'approved';

/** One segment to export. `id` must be an XML name token. */
export type XliffUnit = {
  id: string;
  name: string;
  source: Tagged;
  target?: Tagged;
  state: UnitState;
  locked: boolean;
  /** The longest allowed target, in characters. */
  maxLength?: number;
  /** Notes for the translator, keyed by category. */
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
  /** Its target has each token of its source once, properly nested, and no other. */
  keepsTokens: boolean;
  line: number;
};

/** A `<file>` of an imported document. `to` is spelled as in the document, and may not be a valid locale. */
export type ReturnedXliffFile = { original: string; to?: string; units: ReturnedUnit[] };
