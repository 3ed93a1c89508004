import type { JsonObject } from '../shared/json.ts';
import type { Price } from './meter.ts';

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
