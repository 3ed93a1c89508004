import type { GlossaryTerm } from '../glossary.ts';
import type { JsonObject, JsonValue } from '../json.ts';
import type { SystemFields } from './common.ts';

/** A kind of translation service, with the JSON Schema of its `providerConfig`. */
export type ProviderSummary = { type: string; title: string; configSchema: JsonObject };

/** What a service charges. It is used for estimates and usage reports. */
export type Price = {
  perMillionCharacters?: number;
  perMillionInputTokens?: number;
  perMillionOutputTokens?: number;
  currency?: string;
};

/** How a service is set up, in a descriptor and in an app's config file alike. */
export type ServiceSettings = {
  providerConfig: JsonObject;
  inlineMarkup?: 'whole' | 'split';
  concurrency?: number;
  requestsPerSecond?: number;
  charactersPerMinute?: number;
  /** The most segments in one request. */
  batchSize?: number;
  /** The most characters in one request. A longer segment goes alone. */
  batchCharacters?: number;
  timeoutMs?: number;
  formality?: 'formal' | 'informal';
  /** The most characters to send: per month on a server, and per run when translating files. */
  budget?: number;
  price?: Price;
};

/** The settings of one translation service, as a client sends them. `type` names its provider. */
export type DescriptorBody = {
  key: string;
  type: string;
  title?: string;
  description?: string;
  /** Cloud CMS clients send it; it is kept and has no effect. */
  family?: string;
  configuration: ServiceSettings & {
    enabled: boolean;
    /** The key or `_doc` of the descriptor that takes over when this one fails. */
    fallback?: string;
  };
};

/** A stored descriptor as callers see it, with each secret masked. */
export type Descriptor = DescriptorBody & { _doc: string; _system: SystemFields };

/** The outcome of testing a service's settings on one sentence. */
export type TrialResult =
  { ok: true; translation: JsonValue; pseudo: boolean } | { ok: false; code: string; message: string };

/** What a service has been sent. */
export type Usage = {
  requests: number;
  characters: number;
  inputTokens: number;
  outputTokens: number;
  /** Characters that the translation memory answered, and that were therefore not sent. */
  charactersSaved: number;
};

/** `cost` is absent when the service has no price. */
export type PricedUsage = Usage & { cost?: number };

/** This month's budget, in characters. */
export type BudgetReport = { limit: number; spent: number; left: number; resetsAt: string };

/** One service's usage over a period, by day and target locale. */
export type UsageReport = {
  rows: (PricedUsage & { day: string; locale: string })[];
  total: PricedUsage;
  currency?: string;
  budget?: BudgetReport;
};

/** A term as it is stored in a project's glossary. */
export type GlossaryEntry = GlossaryTerm & { _doc: string };

/**
 * One translated segment in the translation memory. A machine entry serves every project, and is listed in the one
 * that paid for it.
 */
export type MemoryEntry = {
  _doc: string;
  project: string;
  from: string;
  to: string;
  /** This and `target` are escaped as in XML, with numbered tokens for inline markup: `Press <1>Save</1>`. */
  source: string;
  target: string;
  context?: string;
  origin: 'machine' | 'approved';
  /** The service's key, or the person who approved. */
  by: string;
  /** Epoch milliseconds. */
  modified: number;
};

/** `score` is the share of words that the two sources have in common, in order. Only the very same source scores 1. */
export type FuzzyMatch = MemoryEntry & { score: number };
