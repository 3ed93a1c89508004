/**
 * Apertium's stream format. `[0]` is a blank, which passes through untouched. `[[t:1]]red[[/]]` binds a mark to a
 * word, wherever the word ends up.
 */
import { isToken, type Piece, type Tagged, toPieces, toTagged } from '../../tagged.ts';

const RESERVED = /[\\[\]^$/@<>{}]/g;

/** What Apertium would drop or take for the end of a text, and runs longer than any word, on which it stalls. */
const FRAGILE = /(\S{80,}|[~\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\u{FEFF}\u{FFFD}]+)/u;

const PART = /\[\[([^\]]*)\]\]|\[(\d*)\]|((?:\\.|[^\\[])+)/gs;

/** A stretch of a sentence, with the ids of the pairs that it belongs in. */
type Stretch = { piece: Piece; ids: number[] };

/** Stretches `first` to `last`, both included. */
type Span = { id: number; first: number; last: number; letters: number };

/** Gives a sentence in the stream format, and the way back from its translation. */
export function toStream(source: Tagged): { stream: string; restore(reply: string): Tagged } {
  const held: Stretch[] = [];
  const open: number[] = [];
  const hold = (piece: Piece): string => `[${held.push({ piece, ids: [...open] }) - 1}]`;
  const bind = (text: string): string => {
    const escaped = text.replace(RESERVED, '\\$&');
    const marks = open.map((id) => `t:${id}`).join(';');
    return marks ? escaped.replace(/\S+/g, (word) => `[[${marks}]]${word}[[/]]`) : escaped;
  };

  let stream = '';
  for (const piece of toPieces(source)) {
    if (!isToken(piece)) {
      for (const [at, part] of piece.split(FRAGILE).entries()) stream += at % 2 ? hold(part) : bind(part);
    } else if (piece.kind === 'lone') stream += hold(piece);
    else if (piece.kind === 'open') open.push(piece.id);
    else open.pop();
  }
  return { stream, restore: (reply) => tidySpaces(withPairs(readStretches(reply, held)), source) };
}

function readStretches(reply: string, held: Stretch[]): Stretch[] {
  const stretches: Stretch[] = [];
  let ids: number[] = [];
  for (const [, marks, blank, text] of reply.matchAll(PART)) {
    const stretch = blank ? held[Number(blank)] : text && { piece: text.replace(/\\(.)/gs, '$1'), ids };
    if (stretch) stretches.push(stretch);
    if (marks) ids = (marks.match(/\d+/g) ?? []).map(Number);
  }
  return stretches;
}

function withPairs(stretches: Stretch[]): Tagged {
  const before = stretches.map((): Piece[] => []);
  const after = stretches.map((): Piece[] => []);
  const outermostFirst = longestSpans(stretches).sort((a, b) => a.first - b.first || b.last - a.last || a.id - b.id);
  for (const { id, first, last } of outermostFirst) {
    before[first]?.push({ kind: 'open', id });
    after[last]?.unshift({ kind: 'close', id });
  }
  return toTagged(stretches.flatMap(({ piece }, at) => [...(before[at] ?? []), piece, ...(after[at] ?? [])]));
}

/** A pair may occur only once, so when translation parts its words, it goes to the longest run of them. */
function longestSpans(stretches: Stretch[]): Span[] {
  const longest = new Map<number, Span>();
  let running = new Map<number, Span>();
  for (const [at, { piece, ids }] of stretches.entries()) {
    const text = isToken(piece) ? '' : piece;
    if (ids.length === 0 && !/[\p{L}\p{N}]/u.test(text)) continue;
    const extended = [...new Set(ids)].map((id): Span => {
      const { first, letters } = running.get(id) ?? { first: at, letters: 0 };
      return { id, first, last: at, letters: letters + (text.length || 1) };
    });
    running = new Map(extended.map((span) => [span.id, span]));
    for (const span of extended) if (span.letters > (longest.get(span.id)?.letters ?? 0)) longest.set(span.id, span);
  }
  return [...longest.values()];
}

/** A word that has no counterpart, such as a Spanish subject pronoun, leaves its space behind. */
function tidySpaces(reply: Tagged, source: Tagged): Tagged {
  return reply
    .replace(/ {2,}/g, ' ')
    .replace(/^ /, source.startsWith(' ') ? ' ' : '')
    .replace(/ $/, source.endsWith(' ') ? ' ' : '');
}
