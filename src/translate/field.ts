import type { JsonValue, Path } from '../base/json.ts';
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
  maxLength?: number;
  /** Placeholder patterns of the user's own. */
  placeholders?: readonly string[];
  /** Paths within a rich-text document, at and beneath which nothing is translated. */
  keptPaths?: readonly Path[];
}

export interface TranslateOptions {
  /** Ask the provider even for sentences that machine memory has. */
  fresh?: boolean;
  /** Let all other work go first. */
  background?: boolean;
  /** Gives up this call. What is already with the provider still reaches memory. */
  signal?: AbortSignal;
}

export type FieldResult =
  | { ok: true; value: JsonValue; pseudo: boolean }
  /** This value cannot be translated safely, and asking again would not help. */
  | { ok: false; code: string; message: string };

/** What translating would take, with memory as it is. `cost` is in the currency of the service's price. */
export type Estimate = { characters: number; charactersInMemory: number; cost?: number };

/** Text in, checked translation out. Calls made at about the same time share batches. */
export interface Translator {
  /** Rejects with a `ServiceError` when the service, rather than the value, is at fault. */
  translate(field: Field, options?: TranslateOptions): Promise<FieldResult>;
  /** Sends nothing. A sentence that occurs in several fields counts once. */
  estimate(fields: Iterable<Field> | AsyncIterable<Field>): Promise<Estimate>;
}
