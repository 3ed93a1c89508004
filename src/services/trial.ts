import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import { checker } from '../base/validation.ts';
import type { JsonValue } from '../shared/json.ts';
import type { Memory } from '../translate/memory.ts';
import type { TranslationService } from '../translate/service.ts';
import { ServiceError } from '../translate/service-error.ts';
import { createTranslator } from '../translate/translator.ts';
import { closedObject, LOCALE, text } from './schemas.ts';

const NO_MEMORY: Memory = { recall: async () => [], remember: async () => {}, forget: async () => {} };

export const SAMPLE = { text: text(1000), from: LOCALE, to: LOCALE };

const checkSample = checker<{ text?: string; from?: string; to?: string }>('The test', closedObject(SAMPLE));

export type TrialResult =
  { ok: true; translation: JsonValue; pseudo: boolean } | { ok: false; code: string; message: string };

/**
 * Starts a service, translates a sample and closes it. No memory, glossary, fallback or earlier fault affects the
 * result.
 */
export async function runTrial(start: () => Promise<TranslationService>, body: unknown): Promise<TrialResult> {
  const { text: value = 'Winter is coming.', from = 'en', to = 'es' } = checkSample(body);
  if (!/\p{L}/u.test(value)) throw new DragomanError('invalid', 'The text of a test must have a word in it');
  try {
    const service = await start();
    const result = await createTranslator({ service, memory: NO_MEMORY })
      .translate({ value, from: canonicalLocale(from), to: canonicalLocale(to) })
      .finally(() => service.close());
    return result.ok ? { ok: true, translation: result.value, pseudo: result.pseudo } : result;
  } catch (error) {
    if (error instanceof ServiceError) return { ok: false, code: error.fault, message: error.message };
    throw error;
  }
}
