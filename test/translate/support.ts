import { Glossary } from '../../src/shared/glossary.ts';
import { TranslationService } from '../../src/translate/service.ts';
import { createTranslator } from '../../src/translate/translator.ts';
import { speak } from '../support/services/stand-in.ts';

export const shout = (text) => speak('es', text);

/** Makes a provider's `translate` from what it does to one text. */
export const eachText =
  (reply) =>
  async ({ items }) => ({ texts: items.map((item) => reply(item.text, item)) });

export function mapMemory(entries = new Map()) {
  const memory = {
    entries,
    writes: 0,
    recall: async (keys) => keys.map((key) => entries.get(key)?.target),
    forget: async (keys) => {
      for (const key of keys) entries.delete(key);
    },
    remember: async (added) => {
      memory.writes++;
      for (const entry of added) entries.set(entry.key, entry);
    },
  };
  return memory;
}

/** A translator on a provider that upper-cases. Set `reply` on the result to make it do otherwise. */
export function setUp({ provider, limits, terms, memory = mapMemory(), fallbacks, reply, ...options } = {}) {
  const batches = [];
  const service = new TranslationService({
    name: 'mt',
    identity: { type: 'test' },
    provider: {
      markup: 'html',
      limits: { texts: 100, size: 10_000, ...limits },
      translate: (batch) => {
        batches.push(batch);
        return rig.reply(batch);
      },
      ...provider,
    },
    ...options,
  });
  const translator = createTranslator({ service, memory, fallbacks, glossary: new Glossary(terms) });
  const rig = {
    service,
    translator,
    memory,
    batches,
    reply: reply ?? eachText(shout),
    items: () => batches.flatMap(({ items }) => items),
    sent: () => rig.items().map(({ text }) => text),
    /** Resolves to the translated value, or to the result when that is not `ok`. */
    async translate(value, field = {}, callOptions = {}) {
      const result = await translator.translate({ value, from: 'en', to: 'es', ...field }, callOptions);
      return result.ok ? result.value : result;
    },
    /** Keeps replies back until the returned function is called. */
    hold() {
      const answer = rig.reply;
      let release: () => void;
      const released = new Promise<void>((resolve) => {
        release = resolve;
      });
      rig.reply = (batch) => released.then(() => answer(batch));
      return release;
    },
  };
  return rig;
}

/** Sentences that differ from each other. */
export const lines = (count, word = 'Line') => Array.from({ length: count }, (_, at) => `${word} ${at}`);
