import type { JsonValue, Path } from 'dragoman-cms/feature';
import type { FieldRules, Text } from '../field-rules.ts';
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
  /** In the merged translation. */
  path: Path;
};

export type Merged = { value: Value; note: Note };

/** Work for the machine at one place. `texts` are the parts of `source` to translate: usually just itself. */
export type Task = {
  path: string;
  source: JsonValue;
  texts: { path: Path; text: Text }[];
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
  /** By the path of their task. */
  readonly answers: ReadonlyMap<string, Answer>;
  /** Set when the master has been touched since the last merge. */
  readonly rewrite?: 'rewrite' | 'fresh';
  /** Set when the rules have changed since the last merge. */
  readonly hasNewPolicy?: boolean;
  readonly tasks: Task[];
  /** The hand edits that the merged translation no longer has. */
  readonly replaced: { path: string; by: string }[];
  /** Told of each field, and of each object or array that stays whole, as it ends up. */
  onField?(place: Place): void;
}
