import { isToken, type Tagged, toPieces } from '../shared/tagged.ts';
import type { Segment } from './formats/format.ts';
import { formatOf, readerFor, segmentWith } from './formats/read.ts';

/** A sentence that no splitter would cut or join: it starts as one does, and has its only stop at its end. */
const PLAIN_SENTENCE = /^[^\p{L}.!?…。！？]*[\p{Lu}\p{Lo}](?:[^.!?…。！？]|\.(?=\w))*[.!?。！？।؟]\s*$/u;

/**
 * Whether some paragraph of a translation would be cut into other sentences than its `targets`, as when a service has
 * left out a full stop. Which sentence answers which can then not be read from the value, and must be recorded.
 */
export async function splitsDifferently(
  segments: readonly Segment[],
  targets: readonly (Tagged | undefined)[],
  locale: string,
): Promise<boolean> {
  const paragraphs: string[][] = [];
  for (const [at, { paragraph }] of segments.entries()) {
    if (segments[at - 1]?.paragraph !== paragraph && segments[at + 1]?.paragraph !== paragraph) continue;
    paragraphs[paragraph] ??= [];
    paragraphs[paragraph].push(plainText(targets[at] ?? ''));
  }
  for (const sentences of Object.values(paragraphs)) {
    if (sentences.every((sentence) => PLAIN_SENTENCE.test(sentence))) continue;
    const text = sentences.join(' ');
    const format = await formatOf(text, 'text');
    const cut = segmentWith(await readerFor(format), text, { format, from: locale, to: locale });
    if (cut.segments.length !== sentences.length) return true;
  }
  return false;
}

/** A lone token, such as code or a placeholder, becomes a word. */
function plainText(target: Tagged): string {
  return toPieces(target)
    .map((piece) => (!isToken(piece) ? piece : piece.kind === 'lone' ? 'Word' : ''))
    .join('');
}
