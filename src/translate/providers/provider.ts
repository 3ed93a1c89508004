import type { JsonObject } from '../../base/json.ts';
import type { Tokens } from '../service-error.ts';

/** Makes a provider from a descriptor's `providerConfig`. */
export interface ProviderType {
  title: string;
  /** JSON Schema of `providerConfig`. A property with `writeOnly: true` is a secret. */
  configSchema: JsonObject;
  /** Called with a config that has passed the schema. Import an SDK here, so that it loads only when used. */
  create(config: JsonObject): Provider | Promise<Provider>;
}

/** States its limits and makes one call. Batching, memory, retries and checks happen above it. */
export interface Provider {
  limits: ProviderLimits;
  /**
   * How texts are written, both ways. `html`: escaped fragments whose inline elements carry a numeric `id`.
   * `tokens`: escaped text with `<1>…</1>` and `<2/>`. `none`: plain text, cut where inline markup stood.
   */
  markup: 'html' | 'tokens' | 'none';
  /** True when it reads the hints and the glossary of a batch, as an LLM does. */
  followsHints?: boolean;
  /** Whether what it gives for this pair is pseudo-localization and no real translation. */
  isPseudo?(from: string, to: string): boolean;
  /** Throws `ServiceError`; anything else that it throws counts as a passing fault. */
  translate(batch: Batch): Promise<BatchReply>;
  close?(): void | Promise<void>;
}

export interface ProviderLimits {
  /** Most texts in one call. */
  texts: number;
  /** Most that the texts of one call may measure together. */
  size: number;
  /** What a text counts towards `size`; its length when left out. */
  measure?(text: string): number;
  /** Calls that may run side by side, unless the descriptor says otherwise. */
  concurrency?: number;
  /** How long one call may take, unless the descriptor says otherwise. */
  timeoutMs?: number;
}

export type Pair = { from: string; to: string };

/** Its locales are canonical BCP 47, which the provider maps to its own codes. */
export interface Batch extends Pair {
  items: BatchItem[];
  /** The terms that occur in this batch; one without a translation is to be left as it is. */
  glossary: { term: string; translation?: string; note?: string }[];
  formality?: 'formal' | 'informal';
  signal: AbortSignal;
}

export interface BatchItem {
  text: string;
  /** What the field is for, from its schema's `translationContext`. */
  context?: string;
  maxLength?: number;
  /** An earlier translation that was longer than `maxLength`. */
  tooLong?: string;
  /** The sentences around this one, for understanding only. */
  before?: string;
  after?: string;
}

export interface BatchReply {
  /** In the order of the items. An item left `undefined` is sent again in a later batch. */
  texts: (string | undefined)[];
  tokens?: Tokens;
}
