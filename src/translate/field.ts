import type { JsonValue, Path } from '../shared/json.ts';
import type { Tagged } from '../shared/tagged.ts';
import type { FormatName } from './formats/format.ts';

/** One value to translate. */
export interface Field {
  value: JsonValue;
  /** Detected when left out. */
  format?: FormatName;
  from: string;
  to: string;
  /** What the field is for. It is part of the memory key. */
  context?: string;
  /** The same for this field in every document. A few words that were approved there win over those approved elsewhere. */
  name?: string;
  maxLength?: number;
  /** Extra patterns for placeholders, which are left untranslated. */
  placeholders?: readonly string[];
  /** More attributes, properties and keys of front matter that hold text. */
  textKeys?: readonly string[];
  /** Paths within a rich-text document, at and beneath which nothing is translated. */
  keptPaths?: readonly Path[];
  /** Paths of strings in the fields of a rich-text document that are translated whatever they look like. */
  textPaths?: readonly Path[];
  /**
   * For each `segment` of the value that replaces a sentence which a person had translated: the old `source`, and their
   * wording as `target`. An LLM is asked to change only what it must of that wording. Other providers ignore it.
   */
  previous?: readonly { segment: Tagged; source: Tagged; target: Tagged }[];
  /** Translations that the caller has already, parallel to the value's segments. These segments are not sent. */
  known?: readonly (Tagged | undefined)[];
  /** The caller can record which sentence answers which, and wants `targets` if the value would not show that. */
  isRecorded?: boolean;
}

export interface TranslateOptions {
  /** Ask the provider even for sentences that machine memory has. */
  fresh?: boolean;
  /** Queues this call behind all calls that are not `background`. */
  background?: boolean;
  /** Aborts this call. Segments that were already sent are still stored in memory when their reply arrives. */
  signal?: AbortSignal;
  /** Sends the new sentences of an edit first, so that the others are prepared while the service answers. */
  headStart?: HeadStart;
}

export interface HeadStart {
  /** The indexes of the segments to ask for first. None of them may turn out to be `known`. */
  segments: readonly number[];
  /** Called once those have been sent. It gives the field's `known` and `previous`, which are slow to compute. */
  prepare(): Promise<Pick<Field, 'known' | 'previous'> | undefined>;
}

export type FieldResult =
  /** `targets` has the translation of each segment, if the field has `known`, or `isRecorded` and needs them. */
  | { ok: true; value: JsonValue; pseudo: boolean; targets?: (Tagged | undefined)[] }
  /** This value cannot be translated safely, and asking again would not help. */
  | { ok: false; code: string; message: string };

/**
 * The characters that would be sent, and those that memory already has. `cost` is in the currency of the service's
 * price.
 */
export type Estimate = { characters: number; charactersInMemory: number; cost?: number };

/** Translates values and checks that their format survives. Calls made at about the same time share batches. */
export interface Translator {
  /** Rejects with a `ServiceError` when the service, rather than the value, is at fault. */
  translate(field: Field, options?: TranslateOptions): Promise<FieldResult>;
  /** Sends nothing. A sentence that occurs in several fields counts once. */
  estimate(fields: Iterable<Field> | AsyncIterable<Field>): Promise<Estimate>;
}
