import { checker } from '../../base/validation.ts';
import { isObject, type JsonObject } from '../../shared/json.ts';
import type { Descriptor, DescriptorBody } from '../../shared/replies/services.ts';
import { closedObject, text } from '../schemas.ts';

export type { Descriptor, DescriptorBody };

/** How validation errors refer to a descriptor. */
export const SUBJECT = 'The descriptor';

/** Unsaved settings with their secrets in plain text. `stored` is the descriptor that they would replace. */
export type DescriptorDraft = { settings: DescriptorBody; secrets: JsonObject; stored?: Descriptor };

const NAME = { ...text(100), pattern: '^[A-Za-z0-9][A-Za-z0-9 _.:-]*$' };
const AMOUNT = { type: 'number', minimum: 0 };

const CONFIGURATION = closedObject({
  enabled: { type: 'boolean' },
  providerConfig: { type: 'object' },
  inlineMarkup: { enum: ['whole', 'split'] },
  concurrency: { type: 'integer', minimum: 1, maximum: 256 },
  requestsPerSecond: { type: 'number', minimum: 0.001 },
  charactersPerMinute: { type: 'integer', minimum: 100 },
  batchSize: { type: 'integer', minimum: 1 },
  batchCharacters: { type: 'integer', minimum: 1 },
  timeoutMs: { type: 'integer', minimum: 1, maximum: 3_600_000 },
  formality: { enum: ['formal', 'informal'] },
  fallback: NAME,
  budget: { type: 'integer', minimum: 0 },
  price: closedObject({
    perMillionCharacters: AMOUNT,
    perMillionInputTokens: AMOUNT,
    perMillionOutputTokens: AMOUNT,
    currency: text(10),
  }),
});

export const DESCRIPTOR_SCHEMA = closedObject(
  {
    key: NAME,
    type: text(100),
    title: text(200),
    description: text(2000),
    family: text(200),
    configuration: CONFIGURATION,
  },
  ['key', 'type'],
);

const check = checker<DescriptorBody>(SUBJECT, DESCRIPTOR_SCHEMA);

/**
 * Validates a request body and fills in defaults. `enabled` and `providerConfig` are also accepted at the top level,
 * where they override `configuration`: reads never return them there, so the client must have set them.
 */
export function readDescriptor(body: JsonObject): DescriptorBody {
  const { _doc, _system, enabled, providerConfig, configuration = {}, ...rest } = body;
  if (!isObject(configuration)) return check({ ...rest, configuration });
  const lifted = {
    enabled: enabled ?? configuration.enabled ?? true,
    providerConfig: providerConfig ?? configuration.providerConfig ?? {},
  };
  return check({ ...rest, configuration: { ...configuration, ...lifted } });
}
