import { isToken, type Piece } from '../../shared/tagged.ts';

/** Where to split a segment, best first: after a clause, after a word, and between any two characters. */
const BREAKS = [/(?<=[,;:.!?]\s|[、。，；：])/gu, /(?<=\s)(?=\S)/gu, /(?<=\P{M}\p{M}{0,8})(?=\P{M})/gu];

/**
 * Separates what need not be sent: white space at the ends, and token pairs around the whole segment. The `core` of
 * `<1>Hello</1>` is `Hello`.
 */
export function trimSegment(pieces: readonly Piece[]): { head: Piece[]; core: Piece[]; tail: Piece[] } {
  const core = [...pieces];
  const head: Piece[] = [];
  const tail: Piece[] = [];
  for (;;) {
    const first = core[0];
    if (typeof first === 'string') {
      const rest = first.trimStart();
      head.push(first.slice(0, first.length - rest.length));
      core.splice(0, 1, ...(rest ? [rest] : []));
    }
    const last = core.at(-1);
    if (typeof last === 'string') {
      const rest = last.trimEnd();
      tail.unshift(last.slice(rest.length));
      core.splice(-1, 1, ...(rest ? [rest] : []));
    }
    const [open, close] = [core[0], core.at(-1)];
    if (typeof open !== 'object' || typeof close !== 'object' || open.kind !== 'open' || open.id !== close.id) {
      return { head, core, tail };
    }
    head.push(...core.splice(0, 1));
    tail.unshift(...core.splice(-1));
  }
}

/**
 * Splits a segment in two at the best break in its middle half, outside all token pairs. Undefined when there is none.
 */
export function halve(pieces: readonly Piece[]): [Piece[], Piece[]] | undefined {
  const length = pieces.reduce((sum, piece) => sum + (isToken(piece) ? 1 : piece.length), 0);
  for (const pattern of pieces.some(isToken) ? BREAKS.slice(0, -1) : BREAKS) {
    let best: { at: number; text: string; index: number } | undefined;
    let [depth, offset, nearest] = [0, 0, length / 4];
    for (const [at, piece] of pieces.entries()) {
      if (isToken(piece)) depth += { open: 1, close: -1, lone: 0 }[piece.kind];
      else if (depth === 0) {
        for (const { index } of piece.matchAll(pattern)) {
          const distance = Math.abs(offset + index - length / 2);
          if (distance <= nearest) [best, nearest] = [{ at, text: piece, index }, distance];
        }
      }
      offset += isToken(piece) ? 1 : piece.length;
    }
    if (!best) continue;
    const { at, text, index } = best;
    return [
      [...pieces.slice(0, at), text.slice(0, index)],
      [text.slice(index), ...pieces.slice(at + 1)],
    ];
  }
  return undefined;
}
