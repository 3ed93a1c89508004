import { z } from 'zod';
import { isObject, type JsonObject } from '../../base/json.ts';
import { parse } from '../parse.ts';

const name = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N} _.:-]{0,99}$/u, 'must be up to 100 letters, digits, spaces or _ . : -');
const amount = z.number().nonnegative().optional();

const configuration = z.strictObject({
  enabled: z.boolean().default(true),
  providerConfig: z.custom<JsonObject>(isObject, 'must be an object').default({}),
  inlineMarkup: z.enum(['whole', 'split']).optional(),
  concurrency: z.int().min(1).max(256).optional(),
  requestsPerSecond: z.number().min(0.001).optional(),
  timeoutMs: z.int().min(1).max(3_600_000).optional(),
  formality: z.enum(['formal', 'informal']).optional(),
  fallback: name.optional(),
  budget: z.int().nonnegative().optional(),
  price: z
    .strictObject({
      perMillionCharacters: amount,
      perMillionInputTokens: amount,
      perMillionOutputTokens: amount,
      currency: z.string().max(10).optional(),
    })
    .optional(),
});

const descriptorBody = z.strictObject({
  _doc: z.string().optional(),
  _system: z.object({ changeset: z.string().optional() }).optional(),
  key: name,
  type: z.string(),
  title: z.string().max(200).optional(),
  description: z.string().max(2000).optional(),
  /** Cloud CMS clients send it; it is kept and has no effect. */
  family: z.string().max(200).optional(),
  configuration,
});

export type DescriptorBody = z.output<typeof descriptorBody>;

/** A descriptor as callers see it, with a mask in the place of each secret. */
export type Descriptor = Omit<DescriptorBody, '_doc' | '_system'> & {
  _doc: string;
  _system: { changeset: string; created_on: { ms: number }; modified_on: { ms: number } };
};

/** `enabled` and `providerConfig` may stand at the top level too, and win there: reads never put them in that place. */
export function parseDescriptor(body: unknown): DescriptorBody {
  if (!isObject(body)) return parse(descriptorBody, body, 'descriptor');
  const { enabled, providerConfig, configuration = {}, ...rest } = body;
  const lifted = Object.entries({ enabled, providerConfig }).filter(([, value]) => value !== undefined);
  const merged = isObject(configuration) ? { ...configuration, ...Object.fromEntries(lifted) } : configuration;
  return parse(descriptorBody, { ...rest, configuration: merged }, 'descriptor');
}
