import type { JsonObject, JsonValue, Path } from 'dragoman-cms/feature';
import type { FieldRules, SourceText } from '../field-rules.ts';
import type { FieldProblem, FieldState, Origin, Redo, Replacement } from './state.ts';

/** Undefined where a document lacks the value. */
export type Value = JsonValue | undefined;

/** A translation's properties and their states, with `base`: the master's properties as they were last merged. */
export type Translation = { base: JsonObject; content: JsonObject; state: FieldState };

/** One value, as each of the three documents of a merge has it. */
export type MergeField = {
  /** In the master as it was last merged. */
  base: Value;
  /** In the master now. */
  source: Value;
  /** In the translation. */
  value: Value;
  state: FieldState;
  /** The rules for `source`. Their `path` is the one in the master. */
  rules: FieldRules;
  baseRules(): FieldRules;
  /** In the merged translation. */
  path: Path;
  /** In the translation before the merge. */
  oldPath: Path;
  /** A copied value of an item around it, such as the price beside a name, changes in this merge. */
  hasNewValues: boolean;
  /** The array item around it has been replaced by another, which only stands in the same place. */
  isInReplacedItem?: boolean;
};

export type Merged = { value: Value; state: FieldState };

/** A translation of the source `base`. Both are null while all that a person has written is waiting in the record. */
export type EarlierTranslation = { base: JsonValue; value: JsonValue; origin?: Origin };

/** Work for the machine on one field. `texts` are the parts of `source` to translate: usually just itself. */
export type Task = {
  /** Tells it from the other tasks of a merge, which `path` cannot when keys hold `/` or `[`. */
  key: string;
  path: string;
  source: JsonValue;
  texts: { path: Path; sourcePath: Path; text: SourceText }[];
  /** Set if the text is translated again for another reason than an edit. */
  redo?: Redo;
  /** The source before the edit, if there was one. It has no effect on the translation itself. */
  base?: JsonValue;
  /** How the machine made the text that this replaces. */
  madeWith?: Pick<Origin, 'pseudo' | 'terms'>;
  /** The field's existing translation. Its sentences are kept wherever their source has not changed. */
  earlier?: EarlierTranslation;
};

/** `isRedone` is set if sentences whose source has not changed were meant to change too, as under a new glossary. */
export type Answer = { task: Task; isRedone?: boolean } & (Replacement | { problem: FieldProblem });

export interface MergeOptions {
  rulesFor(content: JsonObject): FieldRules;
  /** Whether `when` looks at this path. A copied value there always equals the master's. */
  isCompared?(path: Path): boolean;
  /** Whether `when` looks at something beneath this path. Such an object or array is never kept as a whole. */
  holdsCompared?(path: Path): boolean;
  /** By the key of their task. */
  answers?: ReadonlyMap<string, Answer>;
  /** Set when the master has been touched since the last merge. */
  touch?: Exclude<Redo, 'update'>;
  /** Asks for a text to be translated again although its source has not changed. */
  redo?(field: MergeField): boolean;
  /** By path, the machine's earlier texts that the schema no longer allows. */
  unfit?: ReadonlyMap<string, FieldProblem>;
  /** Set for a translation that is no target: properties that it lacks are not added. */
  keepsGaps?: boolean;
  /** The states of the fields that a person is writing in this commit. They are newer than a touch. */
  edited?: ReadonlySet<FieldState>;
  /** Replaces the transitions of `merge-field.ts`, for a caller that only reads or marks the fields. */
  mergeField?(field: MergeField): Merged;
}

/** What one pass over the documents is given, and what it finds on its way. */
export interface MergeContext extends MergeOptions {
  /** Each field, and each object or array that stays whole, as it ends up. */
  readonly fields: MergeField[];
  /** What the machine has yet to do. */
  readonly tasks: Task[];
  /** The paths, in the master, of the texts and items that the translation does without. */
  readonly omitted: string[];
  /** The hand edits that the merged translation no longer has. */
  readonly replaced: { path: string; by: string }[];
}
