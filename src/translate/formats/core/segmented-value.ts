import type { JsonValue } from '../../../shared/json.ts';
import type { Tagged } from '../../../shared/tagged.ts';
import type { FormatName, Segment, Spliced } from '../format.ts';
import { append, type Chunk, type ParsedValue, type Part, rawOf, type TextRun, translatedPart } from './parts.ts';
import { type PlaceholderFinder, protectPlaceholders } from './placeholders.ts';
import { readReply } from './reply.ts';
import { type SentenceRange, splitSentences } from './sentences.ts';

/** A run split into sentences. `first` is the index of its first sentence in the value's `segments`. */
export interface SegmentedRun {
  parts: Part[];
  sentences: SentenceRange[];
  first: number;
}

type Translations = readonly (Tagged | undefined)[];

interface SegmentingRules {
  format: FormatName;
  /** The locale whose rules find the sentences. */
  from: string;
  find: PlaceholderFinder;
  followTarget(translated: JsonValue, to: string): JsonValue;
}

/** What a run became with these translations of its segments. `text` is absent if it stayed as it is. */
type WrittenChunk = { translations: (Tagged | undefined)[]; text?: string; refused: number[] };

/** Matches the end of a Chinese or Japanese sentence, which no space follows. */
export const ENDS_WITHOUT_SPACE = /[\u2e80-\u9fff\uff00-\uffef]["'”’)]?$/;
const FULL_WIDTH_STOP = /[。！？][」』）”’"]{0,2}$/;

/**
 * A value split into segments, able to splice their translations back in. It serves every format: a reader parses the
 * value into runs, and this class protects placeholders, splits sentences and checks translations.
 */
export class SegmentedValue {
  readonly segments: Segment[] = [];
  /** The runs that contain sentences, in segment order. */
  readonly paragraphs = new Map<TextRun, SegmentedRun>();
  readonly parsed: ParsedValue;
  readonly format: FormatName;
  readonly #value: JsonValue;
  readonly #find: PlaceholderFinder;
  readonly #followTarget: SegmentingRules['followTarget'];
  /** For each of `parsed.chunks`, the index in `segments` at which its own segments end. */
  readonly #ends: number[];
  /** By locale, and parallel to `parsed.chunks`: what the latest splice made of each. */
  readonly #written = new Map<string, WrittenChunk[]>();

  constructor(value: JsonValue, parsed: ParsedValue, { format, from, find, followTarget }: SegmentingRules) {
    this.#value = parsed.untranslated ?? value;
    this.parsed = parsed;
    this.format = format;
    this.#find = find;
    this.#followTarget = followTarget;
    this.#ends = parsed.chunks.map((chunk) => {
      this.#segment(chunk, from);
      return this.segments.length;
    });
  }

  /** As `Cut.splice`. It writes only the paragraphs whose translations differ from the last call's for this locale. */
  splice(to: string, translations: Translations): Spliced {
    const { chunks } = this.parsed;
    const written = this.#written.get(to) ?? [];
    this.#written.set(to, written);
    const refused: number[] = [];
    const texts = chunks.map((run, at) => {
      if (typeof run === 'string') return undefined;
      const [first = 0, end = 0] = [this.#ends[at - 1], this.#ends[at]];
      let entry = written[at];
      if (!entry?.translations.every((it, index) => it === translations[first + index])) {
        entry = { translations: [], refused: [] };
        for (let index = first; index < end; index++) entry.translations.push(translations[index]);
        entry.text = this.#writeRun(run, translations, entry.refused);
        written[at] = entry;
      }
      append(refused, entry.refused);
      return entry.text;
    });
    const text = joinChunks(chunks, texts);
    return { value: text === undefined ? this.#value : this.finish(text, to), refused: refused.sort((a, b) => a - b) };
  }

  /** Makes the final value of the joined chunks of a translation, with the target's writing direction and language. */
  finish(text: string, to: string): JsonValue {
    return this.#followTarget(this.parsed.finish?.(text) ?? text, to);
  }

  /** The parts that replace `source`, the parts of one sentence of `run`. Undefined if the translation is unusable. */
  readTranslation(
    { serializer }: TextRun,
    sentence: SentenceRange,
    source: Part[],
    translation: Tagged,
  ): Part[] | undefined {
    return readReply(translation, sentence, source, {
      findPlaceholders: (text) => this.#find(text, serializer.tags ?? false),
      escapes: serializer.escapes,
    });
  }

  #segment(run: Chunk, locale: string): void {
    if (typeof run === 'string') return;
    const protectedParts = protectPlaceholders(run.parts, (text) => this.#find(text, run.serializer.tags ?? false));
    const { parts, sentences } = run.isKept
      ? { parts: run.parts, sentences: [] }
      : splitSentences(protectedParts, locale);
    const paragraph = this.paragraphs.size;
    if (sentences.length > 0) this.paragraphs.set(run, { parts, sentences, first: this.segments.length });
    for (const { text } of sentences) this.segments.push({ text, paragraph });
    for (const { inner } of parts) if (inner) for (const chunk of inner) this.#segment(chunk, locale);
  }

  /** Serializes the chunks within a part. Returns undefined if nothing changed. */
  #write(chunks: readonly Chunk[], translations: Translations, refused: number[]): string | undefined {
    const texts = chunks.map((run) =>
      typeof run === 'string' ? undefined : this.#writeRun(run, translations, refused),
    );
    return joinChunks(chunks, texts);
  }

  /**
   * Serializes one run, nested runs first. If its serializer rejects the result, all of its translations are refused.
   */
  #writeRun(run: TextRun, translations: Translations, refused: number[]): string | undefined {
    const paragraph = this.paragraphs.get(run);
    const source = paragraph?.parts ?? run.parts;
    const rewritten = new Map<Part, Part>();
    for (const part of source) {
      const raw = part.inner && this.#write(part.inner, translations, refused);
      if (raw !== undefined) rewritten.set(part, { ...part, raw });
    }
    const write = (parts: readonly Part[]): string | undefined =>
      run.serializer.write(rewritten.size > 0 ? parts.map((part) => rewritten.get(part) ?? part) : parts, source);
    const { parts, used } = paragraph ? this.#fill(run, paragraph, translations, refused) : { parts: source, used: [] };
    const text = used.length > 0 ? write(parts) : undefined;
    if (text !== undefined) return text;
    append(refused, used);
    return rewritten.size > 0 ? write(source) : undefined;
  }

  /** Replaces each sentence's parts with its translation. Adds the indexes of unusable translations to `refused`. */
  #fill(
    run: TextRun,
    { parts: source, sentences, first }: SegmentedRun,
    translations: Translations,
    refused: number[],
  ): { parts: Part[]; used: number[] } {
    const parts: Part[] = [];
    const used: number[] = [];
    let copied = 0;
    for (const [at, sentence] of sentences.entries()) {
      const translation = translations[first + at];
      if (translation === undefined || translation === sentence.text) continue;
      const filled = this.readTranslation(run, sentence, source.slice(sentence.start, sentence.end), translation);
      (filled ? used : refused).push(first + at);
      if (!filled) continue;
      append(parts, source.slice(copied, sentence.start));
      append(parts, filled);
      copied = sentence.end;
      const next = sentences[at + 1];
      if (!next) continue;
      append(parts, gapAfter(sentence, source.slice(copied, next.start), filled));
      copied = next.start;
    }
    append(parts, source.slice(copied));
    return { parts, used };
  }
}

/** Joins chunks, each replaced by its entry of `texts` if it has one. Undefined if none has, so the source is reused. */
function joinChunks(chunks: readonly Chunk[], texts: readonly (string | undefined)[]): string | undefined {
  if (texts.every((text) => text === undefined)) return undefined;
  return chunks.map((chunk, at) => texts[at] ?? rawOf(chunk)).join('');
}

/**
 * The parts to put between a translated sentence and the next. `gap` is what the source has there. Chinese and Japanese
 * have no space between sentences, so one is dropped after `。`, or added in a translation from these languages.
 */
function gapAfter(sentence: SentenceRange, gap: readonly Part[], translation: readonly Part[]): readonly Part[] {
  const isTag = ({ kind }: Part): boolean => kind === 'open' || kind === 'close';
  const isSpace = ({ kind, text }: Part): boolean => kind === 'text' && /^[ \t\r\n]+$/.test(text);
  const last = translation.findLast((part) => !isTag(part) && !isSpace(part));
  const ending = last?.isTranslated ? last.text.slice(-3) : '';
  const sourceEnding = sentence.pieces.findLast((piece) => typeof piece === 'string')?.slice(-3) ?? '';
  if (FULL_WIDTH_STOP.test(ending) && !FULL_WIDTH_STOP.test(sourceEnding)) {
    if (!gap.every((part) => isTag(part) || isSpace(part) || part.kind === 'mark')) return gap;
    // A space that is all that its markup holds stays, or the markup would be empty.
    return gap.filter((part, at) => !isSpace(part) || (gap[at - 1]?.kind === 'open' && gap[at + 1]?.kind === 'close'));
  }
  if (!gap.every(isTag) || !ENDS_WITHOUT_SPACE.test(sourceEnding) || ENDS_WITHOUT_SPACE.test(ending)) return gap;
  return gap.toSpliced(
    [...gap, undefined].findIndex((part) => part?.kind !== 'close'),
    0,
    translatedPart(' '),
  );
}
