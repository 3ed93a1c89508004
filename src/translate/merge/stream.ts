/**
 * A value's *stream* is its text without markup or white space. It is the same however the value is cut into
 * paragraphs and sentences, so a record finds its spans there.
 */
import { type Chunk, hasLetter, type Part, type TextRun } from '../formats/core/parts.ts';
import type { SegmentedValue } from '../formats/core/segmented-value.ts';
import type { Span } from './record.ts';

export type Range = { from: number; to: number };

export interface Stream {
  text: string;
  /** Where each run starts. */
  runs: Map<TextRun, number>;
  /** The sentences that the segmenter finds, in order. */
  sentences: Range[];
}

/** What a part adds to the stream. Code and placeholders count as one character. */
export function streamOfPart({ kind, text }: Part): string {
  return kind === 'text' ? text.replace(/[\s\p{Cc}]+/gu, '') : kind === 'word' ? '\ufffc' : '';
}

export function streamOfParts(parts: readonly Part[]): string {
  return parts.map(streamOfPart).join('');
}

export function streamOf({ parsed, paragraphs }: SegmentedValue): Stream {
  const stream: Stream = { text: '', runs: new Map(), sentences: [] };
  const read = (chunks: readonly Chunk[]): void => {
    for (const run of chunks) {
      if (typeof run === 'string') continue;
      const paragraph = paragraphs.get(run);
      if (paragraph) {
        stream.runs.set(run, stream.text.length);
        const offsets = [stream.text.length];
        for (const part of paragraph.parts) {
          stream.text += streamOfPart(part);
          offsets.push(stream.text.length);
        }
        for (const { start, end } of paragraph.sentences)
          stream.sentences.push({ from: offsets[start] ?? 0, to: offsets[end] ?? 0 });
      }
      for (const { inner } of paragraph?.parts ?? run.parts) if (inner) read(inner);
    }
  };
  read(parsed.chunks);
  return stream;
}

/** The `size` and `hash` of a span with this text. Both are stored, so the hash (FNV-1a) must not change. */
export function measure(text: string): Pick<Span, 'size' | 'hash'> {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return { size: text.length, hash: hash >>> 0 };
}

/** How many sentences a span is looked for past the one before it, when the text between them is not in the record. */
const MAX_SKIPPED = 50;

/** Finds each span in the stream, in order. Undefined for one whose text is no longer there. */
export function locate({ text, sentences }: Stream, spans: readonly Span[]): (Range | undefined)[] {
  let [cursor, next] = [0, 0];
  return spans.map(({ size, hash }) => {
    while ((sentences[next]?.from ?? cursor) < cursor) next++;
    const isAt = (from: number): boolean => measure(text.slice(from, from + size)).hash === hash;
    // Between two spans there may be numbers, signs and placeholders, but no words.
    let from: number | undefined = cursor;
    while (from !== undefined && !isAt(from))
      from = from < text.length && !hasLetter(text.charAt(from)) ? from + 1 : undefined;
    from ??= sentences.slice(next, next + MAX_SKIPPED).find((sentence) => isAt(sentence.from))?.from;
    if (from === undefined) return undefined;
    cursor = from + size;
    return { from, to: cursor };
  });
}
