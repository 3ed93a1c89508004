import type { JsonValue } from '../../../base/json.ts';
import { atOnce, type Steps } from '../../../base/steps.ts';
import type { Tagged } from '../../tagged.ts';
import type { Cut, CutOptions, Segment, Spliced } from '../format.ts';
import { append, type Chunk, freshPart, type Part, type Reading, type Run, rawOf } from './parts.ts';
import { type PlaceholderFinder, protectPlaceholders } from './placeholders.ts';
import { readReply } from './reply.ts';
import { cutSentences, type Sentence } from './sentences.ts';

/** A run cut into sentences, the first of which is segment number `first`. */
export interface Paragraph {
  parts: Part[];
  sentences: Sentence[];
  first: number;
}

type Replies = readonly (Tagged | undefined)[];

const ENDS_WITHOUT_SPACE = /[\u2e80-\u9fff\uff00-\uffef]["'”’)]?$/;

/** The one way from any format's reading of a value to its segments, and back. */
export class CutValue implements Cut {
  readonly segments: Segment[] = [];
  /** The runs that have sentences, in the order of their segments. */
  readonly paragraphs = new Map<Run, Paragraph>();
  readonly reading: Reading;
  readonly #value: JsonValue;
  readonly #find: PlaceholderFinder;

  private constructor(value: JsonValue, reading: Reading, find: PlaceholderFinder) {
    this.#value = value;
    this.reading = reading;
    this.#find = find;
  }

  static *of(value: JsonValue, reading: Reading, options: CutOptions, find: PlaceholderFinder): Steps<CutValue> {
    const made = new CutValue(value, reading, find);
    yield* made.#cut(reading.chunks, options.from);
    return made;
  }

  splice = (translations: Replies): Spliced => atOnce(this.spliceInSteps(translations));

  *spliceInSteps(translations: Replies): Steps<Spliced> {
    const refused: number[] = [];
    const text = yield* this.#write(this.reading.chunks, translations, refused);
    const value = text === undefined ? this.#value : (this.reading.finish?.(text) ?? text);
    return { value, refused: refused.sort((a, b) => a - b) };
  }

  *#cut(chunks: readonly Chunk[], locale: string): Steps<void> {
    for (const run of chunks) {
      if (typeof run === 'string') continue;
      const protectedParts = protectPlaceholders(run.parts, (text) => this.#find(text, run.dialect.tags ?? false));
      const { parts, sentences } = run.isKept
        ? { parts: run.parts, sentences: [] }
        : cutSentences(protectedParts, locale);
      const paragraph = this.paragraphs.size;
      if (sentences.length > 0) this.paragraphs.set(run, { parts, sentences, first: this.segments.length });
      for (const { text } of sentences) this.segments.push({ text, paragraph });
      for (const { inner } of parts) if (inner) yield* this.#cut(inner, locale);
      yield run.raw.length;
    }
  }

  /** Undefined when nothing in the chunks has changed. */
  *#write(chunks: readonly Chunk[], replies: Replies, refused: number[]): Steps<string | undefined> {
    const written: (string | undefined)[] = [];
    for (const chunk of chunks) {
      written.push(typeof chunk === 'string' ? undefined : yield* this.#writeRun(chunk, replies, refused));
    }
    if (written.every((text) => text === undefined)) return undefined;
    return chunks.map((chunk, at) => written[at] ?? rawOf(chunk)).join('');
  }

  *#writeRun(run: Run, replies: Replies, refused: number[]): Steps<string | undefined> {
    const paragraph = this.paragraphs.get(run);
    const source = paragraph?.parts ?? run.parts;
    const rewritten = new Map<Part, Part>();
    for (const part of source) {
      const raw = part.inner && (yield* this.#write(part.inner, replies, refused));
      if (raw !== undefined) rewritten.set(part, { ...part, raw });
    }
    const write = (parts: readonly Part[]): string | undefined =>
      run.dialect.write(rewritten.size > 0 ? parts.map((part) => rewritten.get(part) ?? part) : parts, source);
    const { parts, used } = paragraph ? this.#fill(run, paragraph, replies, refused) : { parts: source, used: [] };
    const text = used.length > 0 ? write(parts) : undefined;
    yield run.raw.length;
    if (text !== undefined) return text;
    append(refused, used);
    return rewritten.size > 0 ? write(source) : undefined;
  }

  /** Puts each usable reply in its sentence's place. */
  #fill(
    { dialect }: Run,
    { parts: source, sentences, first }: Paragraph,
    replies: Replies,
    refused: number[],
  ): { parts: Part[]; used: number[] } {
    const rules = {
      findPlaceholders: (text: string) => this.#find(text, dialect.tags ?? false),
      escapes: dialect.escapes,
    };
    const parts: Part[] = [];
    const used: number[] = [];
    let copied = 0;
    for (const [at, sentence] of sentences.entries()) {
      const reply = replies[first + at];
      if (reply === undefined || reply === sentence.text) continue;
      const filled = readReply(reply, sentence, source.slice(sentence.start, sentence.end), rules);
      (filled ? used : refused).push(first + at);
      if (!filled) continue;
      append(parts, source.slice(copied, sentence.start));
      append(parts, filled);
      copied = sentence.end;
      const next = sentences[at + 1];
      if (!next || !needsSpace(sentence, source.slice(copied, next.start), filled)) continue;
      for (let part = source[copied]; part?.kind === 'close'; part = source[++copied]) parts.push(part);
      parts.push(freshPart(' '));
    }
    append(parts, source.slice(copied));
    return { parts, used };
  }
}

/** Chinese and Japanese have no space between sentences; their translations into most languages need one. */
function needsSpace(sentence: Sentence, gap: readonly Part[], translation: readonly Part[]): boolean {
  const ending = (text = ''): boolean => ENDS_WITHOUT_SPACE.test(text.slice(-2));
  return (
    gap.every((part) => part.kind === 'open' || part.kind === 'close') &&
    ending(sentence.pieces.findLast((piece) => typeof piece === 'string')) &&
    !ending(translation.findLast((part) => part.fresh)?.text)
  );
}
