import type { JsonValue, Path } from '../../base/json.ts';
import type { Tagged } from '../tagged.ts';

export type { FormatName } from '../../shared/detect-format.ts';

/** One sentence to translate. */
export interface Segment {
  /** Trimmed, and with at least one letter. */
  text: Tagged;
  /** Counts up through the value; sentences of one paragraph, heading, cell or attribute share it. */
  paragraph: number;
}

export interface CutOptions {
  from: string;
  to: string;
  /** The user's own placeholder patterns, as regular expressions. */
  placeholders?: readonly string[];
  /** Paths within a rich-text document, at and beneath which nothing is translated. */
  keptPaths?: readonly Path[];
}

/** `refused` has the indexes of the translations that were unusable. */
export type Spliced = { value: JsonValue; refused: number[] };

/** A value cut into segments, in reading order, and the way back. */
export interface Cut {
  segments: Segment[];
  /**
   * Gives the value with each segment replaced by its translation, escaped for the format. A translation that is
   * missing, equal to its source or unusable leaves the source's bytes.
   */
  splice(translations: readonly (Tagged | undefined)[]): Spliced;
}
