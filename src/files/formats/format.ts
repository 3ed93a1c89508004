import type { Path } from '../../base/json.ts';
import type { FormatName } from '../../translate/formats/format.ts';
import type { TextFile } from '../text-file.ts';

export type Scalar = string | number | boolean | null;

/** One value that a target file should have: a message, a plural form or a whole page. */
export interface Message {
  /** Unique in its file, and the same from run to run. */
  key: string;
  /** What people call it. Empty for a page. */
  name: string;
  /** The ways by which the config may speak of it. */
  paths: Path[];
  source: Scalar;
  context?: string;
  /** Of a plural form: what its key ends in. */
  form?: string;
  /** Of a plural form: the placeholder of the count, and a number that this form is for. */
  count?: { placeholder: string; example: number };
}

/** A source file, and its translation into one locale where that exists. Locales are canonical. */
export interface FilePair {
  source: TextFile;
  target?: TextFile;
  from: string;
  to: string;
  /** The target locale as the config spells it. */
  spelling: string;
}

export interface Document {
  messages: Message[];
  /** What the target has, by key, including what the source no longer has. */
  existing: Map<string, Scalar>;
  /** The target's text with exactly these values, changed no more than that takes. */
  write(values: ReadonlyMap<string, Scalar>): string;
}

export interface FileKind {
  type: 'json' | 'yaml' | 'po' | 'page';
  /** The format of a page or of each message. Detected when left out. */
  format?: FormatName;
}
