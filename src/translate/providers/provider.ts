import type { JsonObject } from '../../shared/json.ts';
import type { Tokens } from '../service-error.ts';

/** Makes a provider from a descriptor's `providerConfig`. */
export interface ProviderType {
  title: string;
  /** JSON Schema of `providerConfig`. A property with `writeOnly: true` is a secret. */
  configSchema: JsonObject;
  /** Called with a config that has passed the schema. Import an SDK here, so that it loads only when used. */
  create(config: JsonObject): Provider | Promise<Provider>;
}

/**
 * An adapter for one translation API. It states its limits and sends single batches; the caller does the batching,
 * memory lookups, retries and checks.
 */
export interface Provider {
  limits: ProviderLimits;
  /**
   * How inline markup is written in texts and replies.
   *
   * - `html`: escaped fragments whose inline elements carry a numeric `id`.
   * - `tokens`: escaped text with `<1>…</1>` and `<2/>`.
   * - `none`: plain text. A sentence is split at its inline markup, and each part is a text of its own.
   */
  markup: 'html' | 'tokens' | 'none';
  /** True when it uses the batch's `glossary` and the hints on each item, such as `context`, as an LLM does. */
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
  /** The largest total size of the texts in one call, as `measure` counts it. */
  size: number;
  /** The size of a text, such as its UTF-8 bytes. The default is its length. */
  measure?(text: string): number;
  /** What an item's hints and glossary terms add to its size, for a provider that sends them. */
  overhead?(item: BatchItem, glossary: Batch['glossary']): number;
  /** The most concurrent calls, unless the descriptor says otherwise. */
  concurrency?: number;
  /** How long one call may take, unless the descriptor says otherwise. */
  timeoutMs?: number;
}

/** A source and a target locale. */
export type Pair = { from: string; to: string };

/** The texts of one call. `from` and `to` are canonical BCP 47 locales, which the provider maps to its own codes. */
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
  /** An earlier version of the text with a person's translation of it, of which as much as possible should stay. */
  previous?: { source: string; target: string };
  /** The sentences around this one, for understanding only. */
  before?: string;
  after?: string;
}

export interface BatchReply {
  /** In the order of the items. An item left `undefined` is sent again in a later batch. */
  texts: (string | undefined)[];
  tokens?: Tokens;
}
