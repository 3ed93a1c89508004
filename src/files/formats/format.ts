import type { Path } from '../../shared/json.ts';
import type { FormatName } from '../../translate/formats/format.ts';
import type { TextFile } from '../text-file.ts';

export type Scalar = string | number | boolean | null;

/** One value that a target file should have: a message, a plural form or a whole page. */
export interface Message {
  /** Identifies the message within its file. Stored in the lock, so it must be stable between runs. */
  key: string;
  /** The name used in reports and overrides, such as `nav.home`. Empty for a page. */
  name: string;
  /** The paths that `excludePaths` and `context` are matched against: its own, and its plural group's if any. */
  paths: Path[];
  source: Scalar;
  context?: string;
  /** The format of the text, where the file's format settles it. */
  format?: FormatName;
  /** Set for a value that the file's format defines as data, such as an id. It is copied. */
  isData?: boolean;
  /** The value that the target must have whatever the source says, such as the name of its locale. */
  fixed?: Scalar;
  /** For a plural form: the suffix of its key, such as `few` or `[2]`. */
  form?: string;
  /** For a plural form: the count's placeholder, and an example number that selects this form. */
  count?: { placeholder: string; example: number };
}

/** A source file, and its translation into one locale where that exists. Locales are canonical. */
export interface FilePair {
  source: TextFile;
  target?: TextFile;
  from: string;
  to: string;
  /** The target locale in the config's spelling, such as `pt_BR`. */
  configLocale: string;
  /** Whether the lock says that Dragoman wrote this key of the target. */
  isGenerated(key: string): boolean;
  /** Whether a key of the target may be removed if the source lacks it. By default none may. */
  isRemovable?(key: string): boolean;
}

/** A source file and its target, parsed into the form that all file formats share. */
export interface LocaleDocument {
  messages: Message[];
  /** The target's current values by key, including keys that the source no longer has, but not `extraKeys`. */
  existing: Map<string, Scalar>;
  /** The keys that only the target has, and that are not removable. `write` leaves them as they are. */
  extraKeys?: readonly string[];
  /** Patterns for the placeholders that only this format has. */
  placeholders?: readonly string[];
  /** What the user should know about the source, such as a message that cannot be translated in full. */
  warnings?: readonly string[];
  /** The keys of the items of id lists, by the positional keys that older locks have for them. */
  formerKeys?: ReadonlyMap<string, string>;
  /** Whether the target must be written even if no value changes, because a list has another order than the source's. */
  isReordered?: boolean;
  /**
   * Returns the target file's text holding `values` and its extra keys, with as small a diff as possible. A file that
   * holds all locales is passed as `latest`, since other locales may have been saved after it was opened. With
   * `isPartial`, a list item that has no value is left out, rather than filled with its source text.
   */
  write(values: ReadonlyMap<string, Scalar>, latest?: TextFile, isPartial?: boolean): string;
}

/** How to parse a file. A `page` is a file that is translated whole, such as Markdown or HTML. */
export interface FileKind {
  type: 'json' | 'yaml' | 'toml' | 'po' | 'arb' | 'android' | 'strings' | 'xcstrings' | 'properties' | 'resx' | 'page';
  /** The format of a page or of each message. Detected when left out. */
  format?: FormatName;
}
