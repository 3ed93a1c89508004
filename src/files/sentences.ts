import type { Glossary } from '../shared/glossary.ts';
import { cutInTurn } from '../translate/cutter.ts';
import type { Field } from '../translate/field.ts';
import { questionsOf } from '../translate/field-translation.ts';
import { alignTranslation } from '../translate/formats/index.ts';
import type { Memory, Remembered, Sentence } from '../translate/memory.ts';
import { type Tagged, textOf, toPieces } from '../translate/tagged.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import { fingerprint, type KeptSentence, type Lock } from './lock.ts';
import { termsIn } from './plan.ts';

/**
 * The lock as translation memory. What earlier runs paid for counts as approved, so that it outlasts a change of
 * service or model; what this run pays for is appended to the lock at once.
 */
export class Sentences implements Memory {
  readonly #lock: Lock;
  readonly #glossary: Glossary;
  /** By sentence id. */
  readonly #machine = new Map<string, KeptSentence>();
  readonly #people = new Map<string, Tagged>();
  /** This run's, by memory key. */
  readonly #paid = new Map<string, KeptSentence>();

  /** With `fresh`, nothing of earlier runs is used. */
  constructor(lock: Lock, glossary: Glossary, fresh = false) {
    this.#lock = lock;
    this.#glossary = glossary;
    const { entries, spare } = lock.content;
    if (!fresh)
      for (const kept of entries.flatMap(({ sentences = [] }) => sentences).concat(spare))
        this.#machine.set(kept.id, kept);
  }

  async approved(sentences: readonly Sentence[]): Promise<(Tagged | undefined)[]> {
    return sentences.map((sentence) => {
      const kept = this.#machine.get(idOf(sentence));
      return kept && kept.terms === this.#termsIn(sentence) ? kept.text : this.#people.get(idOf(sentence));
    });
  }

  async recall(keys: readonly string[]): Promise<(Tagged | undefined)[]> {
    return keys.map((key) => this.#paid.get(key)?.text);
  }

  async remember(entries: readonly Remembered[]): Promise<void> {
    const spare = entries.map((entry) => {
      const kept = this.#keep(entry, entry.target);
      this.#paid.set(entry.key, kept);
      return kept;
    });
    await this.#lock.append({ spare });
  }

  async forget(keys: readonly string[]): Promise<void> {
    for (const key of keys) {
      this.#machine.delete(this.#paid.get(key)?.id ?? '');
      this.#paid.delete(key);
    }
  }

  /** Reads the sentences that the lock lacks out of an existing translation of the field. */
  async recover(field: Field, translation: string, author: 'machine' | 'person'): Promise<void> {
    const sentences = await sentencesOf(field);
    if (sentences.every((sentence) => this.#machine.has(idOf(sentence)))) return;
    const aligned = await alignTranslation({ ...field, source: field.value, translation });
    for (const [at, sentence] of sentences.entries()) {
      const text = aligned[at];
      if (text === undefined || this.#machine.has(idOf(sentence))) continue;
      if (author === 'machine') this.#keep(sentence, text);
      else this.#people.set(idOf(sentence), text);
    }
  }

  /** The machine's translations of the field's sentences, in their order, and undefined where there is none. */
  async of(field: Field): Promise<(KeptSentence | undefined)[]> {
    return (await sentencesOf(field)).map((sentence) => this.#machine.get(idOf(sentence)));
  }

  #keep(sentence: Sentence, text: Tagged): KeptSentence {
    const kept = { locale: sentence.to, id: idOf(sentence), text, terms: this.#termsIn(sentence) };
    this.#machine.set(kept.id, kept);
    return kept;
  }

  #termsIn(sentence: Sentence): string | undefined {
    return termsIn(textOf(toPieces(sentence.source)), sentence, this.#glossary);
  }
}

function idOf({ from, to, context, source }: Sentence): string {
  return fingerprint(from, to, context, source);
}

async function sentencesOf(field: Field): Promise<Sentence[]> {
  try {
    return questionsOf(field, await cutInTurn(field, {}));
  } catch (error) {
    if (error instanceof Untranslatable) return [];
    throw error;
  }
}
