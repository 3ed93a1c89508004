import { type Chunk, groupAt, type Part, rawOf, serializeParts } from './parts.ts';

/**
 * Places a parsed value inside another that escapes it, as a JSON string does with the HTML that it holds. `source` is
 * the outer text, decoded into parts, and `chunks` are what a reader made of their text. The result has the outer
 * text's own bytes, and passes each translated run through `escapeText`.
 */
export function embed(
  source: readonly Part[],
  chunks: readonly Chunk[],
  escapeText: (text: string) => string,
): Chunk[] {
  let end = 0;
  const offsets = chunks.map((chunk) => {
    end += rawOf(chunk).length;
    return end;
  });
  const groups = groupAt(source, offsets.slice(0, -1), (part) => part.text);
  return chunks.map((chunk, at) => {
    const raw = serializeParts(groups[at] ?? []);
    if (typeof chunk === 'string') return raw;
    const write = (parts: readonly Part[], original: readonly Part[]): string | undefined => {
      const text = chunk.serializer.write(parts, original);
      return text && escapeText(text);
    };
    return { ...chunk, raw, serializer: { ...chunk.serializer, write } };
  });
}
