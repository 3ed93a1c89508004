import { Glossary } from '../shared/glossary.ts';
import type { Chain } from './answers.ts';
import { cutInTurn } from './cutter.ts';
import type { Estimate, Field, FieldResult, TranslateOptions, Translator } from './field.ts';
import { FieldTranslation, questionsOf } from './field-translation.ts';
import type { Memory } from './memory.ts';
import { costOf } from './meter.ts';
import type { Resources, TranslationService } from './service.ts';
import { unlessAborted } from './unless-aborted.ts';
import { Untranslatable } from './untranslatable.ts';

/** A rule of thumb for English, used only to estimate what an LLM will charge. */
const CHARACTERS_PER_TOKEN = 4;

interface TranslatorOptions {
  service: TranslationService;
  /** Tried in turn for each sentence that the service fails at. */
  fallbacks?: readonly TranslationService[];
  memory: Memory;
  glossary?: Glossary;
}

/** A translator has no state of its own, so making one is cheap. */
export function createTranslator({ service, fallbacks = [], memory, glossary }: TranslatorOptions): Translator {
  const resources = { memory, glossary: glossary ?? new Glossary() };
  return {
    translate: (field, options = {}) =>
      unlessAborted(translate(field, [service, ...fallbacks], resources, options), options.signal),
    estimate: (fields) => estimate(fields, service, resources),
  };
}

async function translate(
  field: Field,
  chain: Chain,
  resources: Resources,
  options: TranslateOptions,
): Promise<FieldResult> {
  try {
    const cut = await cutInTurn(field, options);
    return await new FieldTranslation(field, cut, { chain, resources, options }).run();
  } catch (error) {
    if (error instanceof Untranslatable) return { ok: false, code: error.code, message: error.message };
    throw error;
  }
}

async function estimate(
  fields: Iterable<Field> | AsyncIterable<Field>,
  service: TranslationService,
  { memory, glossary }: Resources,
): Promise<Estimate> {
  const seen = new Set<string>();
  const total = { characters: 0, charactersInMemory: 0 };
  for await (const field of fields) {
    const cut = await cutInTurn(field, { background: true }).catch((error) => {
      if (!(error instanceof Untranslatable)) throw error;
    });
    if (!cut) continue;
    const questions = questionsOf(field, cut);
    const quotes = questions.map((question) => service.quote(question, glossary));
    const keys = quotes.map(({ key }) => key);
    const [approved, recalled] = await Promise.all([memory.approved?.(questions), memory.recall(keys)]);
    for (const [at, { key, characters }] of quotes.entries()) {
      if (!seen.has(key)) total[(approved?.[at] ?? recalled[at]) ? 'charactersInMemory' : 'characters'] += characters;
      seen.add(key);
    }
  }
  const { price } = service.options;
  const tokens = total.characters / CHARACTERS_PER_TOKEN;
  return price ? { ...total, cost: costOf({ ...total, inputTokens: tokens, outputTokens: tokens }, price) } : total;
}
