import type { JsonValue, Path } from '../../shared/json.ts';
import type { Tagged } from '../../shared/tagged.ts';

export type { FormatName } from '../../shared/detect-format.ts';

/** One sentence to translate. */
export interface Segment {
  /** Trimmed, and with at least one letter. */
  text: Tagged;
  /** The index of its paragraph, heading, cell or attribute within the value. */
  paragraph: number;
}

export interface CutOptions {
  from: string;
  to: string;
  /** The user's own placeholder patterns, as regular expressions. */
  placeholders?: readonly string[];
  /** More attributes, properties and keys of front matter that hold text. */
  textKeys?: readonly string[];
  /** Paths within a rich-text document that are not translated, including everything beneath them. */
  keptPaths?: readonly Path[];
  /** Paths of strings in the fields of a rich-text document that are translated whatever they look like. */
  textPaths?: readonly Path[];
}

/** The translated value. `refused` lists the indexes of the translations that could not be used. */
export type Spliced = { value: JsonValue; refused: number[] };

/** A value's segments in reading order, with the function that puts their translations back. */
export interface Cut {
  segments: Segment[];
  /**
   * Returns the value with each segment replaced by its translation, escaped for the format. Where a translation is
   * missing, unusable or equal to its source, the source is kept byte for byte.
   */
  splice(translations: readonly (Tagged | undefined)[]): Spliced;
}
