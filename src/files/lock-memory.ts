import type { Glossary } from '../shared/glossary.ts';
import { type Tagged, textOf, toPieces } from '../shared/tagged.ts';
import type { Field } from '../translate/field.ts';
import { segmentRequestsOf } from '../translate/field-translation.ts';
import type { MachineTranslation, Memory, SourceSegment } from '../translate/memory.ts';
import { alignTranslation } from '../translate/merge/index.ts';
import { segmentField } from '../translate/segment-field.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import { fingerprint, type Lock, type StoredSegment } from './lock.ts';
import { termsFingerprint } from './plan.ts';

/**
 * Translation memory backed by the lock. Segments of earlier runs are served as approved, so they survive a change of
 * service or model. New ones are appended to the lock as soon as they arrive.
 */
export class LockMemory implements Memory {
  readonly #lock: Lock;
  readonly #glossary: Glossary;
  /** Machine translations by segment id. */
  readonly #machine = new Map<string, StoredSegment>();
  /** This run's translations, by memory key. */
  readonly #paid = new Map<string, StoredSegment>();

  /** With `fresh`, the segments of earlier runs are ignored. */
  constructor(lock: Lock, glossary: Glossary, fresh = false) {
    this.#lock = lock;
    this.#glossary = glossary;
    const { entries, spare } = lock.content;
    if (!fresh)
      for (const kept of entries.flatMap(({ sentences = [] }) => sentences).concat(spare))
        this.#machine.set(kept.id, kept);
  }

  async approved(sentences: readonly SourceSegment[]): Promise<(Tagged | undefined)[]> {
    return sentences.map((sentence) => {
      const kept = this.#machine.get(segmentId(sentence));
      return kept && kept.terms === this.#termsFingerprint(sentence) ? kept.text : undefined;
    });
  }

  async recall(keys: readonly string[]): Promise<(Tagged | undefined)[]> {
    return keys.map((key) => this.#paid.get(key)?.text);
  }

  async remember(entries: readonly MachineTranslation[]): Promise<void> {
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

  /** Fills gaps in the memory by aligning a machine translation with the field, sentence by sentence. */
  async recover(field: Field, translation: string): Promise<void> {
    const sentences = await sentencesOf(field);
    if (sentences.every((sentence) => this.#machine.has(segmentId(sentence)))) return;
    const aligned = await alignTranslation({ ...field, source: field.value, translation });
    for (const [at, sentence] of sentences.entries()) {
      const text = aligned[at];
      if (text !== undefined && !this.#machine.has(segmentId(sentence))) this.#keep(sentence, text);
    }
  }

  /** The stored machine translation of each of the field's segments, in order; undefined where there is none. */
  async storedFor(field: Field): Promise<(StoredSegment | undefined)[]> {
    return (await sentencesOf(field)).map((sentence) => this.#machine.get(segmentId(sentence)));
  }

  #keep(sentence: SourceSegment, text: Tagged): StoredSegment {
    const kept = { locale: sentence.to, id: segmentId(sentence), text, terms: this.#termsFingerprint(sentence) };
    this.#machine.set(kept.id, kept);
    return kept;
  }

  #termsFingerprint(sentence: SourceSegment): string | undefined {
    return termsFingerprint(textOf(toPieces(sentence.source)), sentence, this.#glossary);
  }
}

function segmentId({ from, to, context, source }: SourceSegment): string {
  return fingerprint(from, to, context, source);
}

async function sentencesOf(field: Field): Promise<SourceSegment[]> {
  try {
    return segmentRequestsOf(field, await segmentField(field, {}));
  } catch (error) {
    if (error instanceof Untranslatable) return [];
    throw error;
  }
}
