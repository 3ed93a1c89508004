import type { JsonValue, Path } from 'dragoman-cms/feature';
import type { FieldRules, SourceText } from '../field-rules.ts';
import type { Note } from './notes.ts';

export type Value = JsonValue | undefined;

/** One value in the three documents of a merge. Undefined where a document lacks it. */
export type Place = {
  /** In the master, as it was at the last merge. */
  seen: Value;
  /** In the master, as it is now. */
  source: Value;
  /** In the translation. */
  value: Value;
  note: Note;
  rules: FieldRules;
  /** The rules that held for `seen`. */
  seenRules(): FieldRules;
  /** In the merged translation. */
  path: Path;
};

export type Merged = { value: Value; note: Note };

/** Work for the machine at one place. `texts` are the parts of `source` to translate: usually just itself. */
export type Task = {
  /** Tells it from the other tasks of a merge, which `path` cannot when keys hold `/` or `[`. */
  key: string;
  path: string;
  source: JsonValue;
  texts: { path: Path; text: SourceText }[];
  fresh: boolean;
  /** A person's translation of an older source, whose unchanged paragraphs are to be kept. */
  edited?: { oldSource: JsonValue; edited: JsonValue; oldMachine?: JsonValue };
};

export type Answer = { task: Task } & (
  | { value: JsonValue; machine: JsonValue; pseudo: boolean; lostEdits: boolean }
  | { problem: NonNullable<Note['problem']> }
);

/** What a merge is given beside the documents, and what it finds on its way. */
export interface Walk {
  /** By the key of their task. */
  readonly answers: ReadonlyMap<string, Answer>;
  /** Set when the master has been touched since the last merge. */
  readonly rewrite?: 'rewrite' | 'fresh';
  /** Asks for a text to be translated again although its source has not changed. */
  redo?(place: Place): boolean;
  /** By path, the machine's earlier texts that the schema no longer allows. */
  readonly unfit?: ReadonlyMap<string, NonNullable<Note['problem']>>;
  /** The master as it is now, when the translation does not follow it and `source` is only what was last seen. */
  readonly latest?: JsonValue;
  readonly tasks: Task[];
  /** The hand edits that the merged translation no longer has. */
  readonly replaced: { path: string; by: string }[];
  /** Told of each field, and of each object or array that stays whole, as it ends up. */
  onField?(place: Place): void;
}
