/**
 * The entry point of translation. A value passes through these steps:
 *
 * 1. `translateField` splits it into segments, and in the end splices their translations back together.
 * 2. `translateWithFallbacks` tries each service of the chain.
 * 3. `TranslationService` answers from an identical pending request or from memory, if it can.
 * 4. `RoundTrip` encodes a segment's tokens for the provider, and checks those of the reply.
 * 5. `Dispatcher` batches the segments of all callers, and `callProvider` sends each batch.
 */
import { Glossary } from '../shared/glossary.ts';
import type { Estimate, Field, Translator } from './field.ts';
import { segmentRequestsOf, translateField } from './field-translation.ts';
import type { Memory } from './memory.ts';
import { costOf } from './meter.ts';
import { segmentField } from './segment-field.ts';
import type { ProjectResources, TranslationService } from './service.ts';
import { unlessAborted } from './unless-aborted.ts';
import { Untranslatable } from './untranslatable.ts';

/** A rule of thumb for English, used only to estimate what an LLM will charge. */
const CHARACTERS_PER_TOKEN = 4;

interface TranslatorOptions {
  service: TranslationService;
  /** Tried in order for each segment that `service` fails to translate. */
  fallbacks?: readonly TranslationService[];
  memory: Memory;
  glossary?: Glossary;
}

/** A translator has no state of its own, so making one is cheap. */
export function createTranslator({ service, fallbacks = [], memory, glossary }: TranslatorOptions): Translator {
  const resources = { memory, glossary: glossary ?? new Glossary() };
  return {
    translate: (field, options = {}) =>
      unlessAborted(translateField(field, { chain: [service, ...fallbacks], resources, options }), options.signal),
    estimate: (fields) => estimate(fields, service, resources),
  };
}

/** Counts each distinct segment as either in memory or to be sent. Values that cannot be parsed are skipped. */
async function estimate(
  fields: Iterable<Field> | AsyncIterable<Field>,
  service: TranslationService,
  { memory, glossary }: ProjectResources,
): Promise<Estimate> {
  const seen = new Set<string>();
  const total = { characters: 0, charactersInMemory: 0 };
  for await (const field of fields) {
    const segmented = await segmentField(field, { background: true }).catch((error) => {
      if (!(error instanceof Untranslatable)) throw error;
    });
    if (!segmented) continue;
    const requests = segmentRequestsOf(field, segmented).filter((_, at) => field.known?.[at] === undefined);
    const quotes = requests.map((request) => service.quote(request, glossary));
    const keys = quotes.map(({ key }) => key);
    const [approved, recalled] = await Promise.all([memory.approved?.(requests), memory.recall(keys)]);
    for (const [at, { key, characters }] of quotes.entries()) {
      if (!seen.has(key)) total[(approved?.[at] ?? recalled[at]) ? 'charactersInMemory' : 'characters'] += characters;
      seen.add(key);
    }
  }
  const { price } = service.options;
  const tokens = total.characters / CHARACTERS_PER_TOKEN;
  return price ? { ...total, cost: costOf({ ...total, inputTokens: tokens, outputTokens: tokens }, price) } : total;
}
