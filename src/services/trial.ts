import { z } from 'zod';
import type { JsonValue } from '../base/json.ts';
import type { Memory } from '../translate/memory.ts';
import { ServiceError } from '../translate/service-error.ts';
import { createTranslator } from '../translate/translator.ts';
import type { Descriptor } from './descriptors/descriptor.ts';
import { locale, parse } from './parse.ts';
import type { ServicePool } from './pool.ts';

const NO_MEMORY: Memory = { recall: async () => [], remember: async () => {}, forget: async () => {} };

const sample = z.strictObject({
  text: z.string().max(1000).regex(/\p{L}/u, 'must have a letter').default('Winter is coming.'),
  from: locale.default('en'),
  to: locale.default('es'),
});

export type Trial =
  { ok: true; translation: JsonValue; pseudo: boolean } | { ok: false; code: string; message: string };

/** Translates a sample with this descriptor alone, enabled or not: no memory, glossary, fallback or earlier fault. */
export async function tryOut(pool: ServicePool, descriptor: Descriptor, body: unknown): Promise<Trial> {
  const { text, from, to } = parse(sample, body, 'test');
  try {
    const service = await pool.start(descriptor);
    const result = await createTranslator({ service, memory: NO_MEMORY })
      .translate({ value: text, from, to })
      .finally(() => service.close());
    return result.ok ? { ok: true, translation: result.value, pseudo: result.pseudo } : result;
  } catch (error) {
    if (error instanceof ServiceError) return { ok: false, code: error.fault, message: error.message };
    throw error;
  }
}
