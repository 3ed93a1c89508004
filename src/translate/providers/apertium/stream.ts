/**
 * Apertium's stream format. `[0]` is a blank, which passes through untouched. `[[t:1]]red[[/]]` binds a mark to a
 * word, wherever the word ends up.
 */
import { isToken, type Piece, type Tagged, toPieces, toTagged } from '../../../shared/tagged.ts';

const RESERVED = /[\\[\]^$/@<>{}]/g;

/**
 * Text to pass through as a blank: characters that Apertium drops or reads as the end of a text, and runs of 80 or more
 * non-spaces, on which it stalls.
 */
const FRAGILE = /(\S{80,}|[~\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}\u{FEFF}\u{FFFD}]+)/u;

const PART = /\[\[([^\]]*)\]\]|\[(\d*)\]|((?:\\.|[^\\[])+)/gs;

/** A piece of a segment, with the ids of the token pairs that enclose it. */
type Fragment = { piece: Piece; ids: number[] };

/** A token pair around the fragments from index `first` to `last`, both included. */
type PairSpan = { id: number; first: number; last: number; letters: number };

/** Converts a segment to the stream format. `restore` converts Apertium's reply back to a tagged segment. */
export function toStream(source: Tagged): { stream: string; restore(reply: string): Tagged } {
  const blanks: Fragment[] = [];
  const open: number[] = [];
  const toBlank = (piece: Piece): string => `[${blanks.push({ piece, ids: [...open] }) - 1}]`;
  const bind = (text: string): string => {
    const escaped = text.replace(RESERVED, '\\$&');
    const marks = open.map((id) => `t:${id}`).join(';');
    return marks ? escaped.replace(/\S+/g, (word) => `[[${marks}]]${word}[[/]]`) : escaped;
  };

  let stream = '';
  for (const piece of toPieces(source)) {
    if (!isToken(piece)) {
      for (const [at, part] of piece.split(FRAGILE).entries()) stream += at % 2 ? toBlank(part) : bind(part);
    } else if (piece.kind === 'lone') stream += toBlank(piece);
    else if (piece.kind === 'open') open.push(piece.id);
    else open.pop();
  }
  return { stream, restore: (reply) => tidySpaces(withPairs(readFragments(reply, blanks)), source) };
}

function readFragments(reply: string, blanks: Fragment[]): Fragment[] {
  const fragments: Fragment[] = [];
  let ids: number[] = [];
  for (const [, marks, blank, text] of reply.matchAll(PART)) {
    const fragment = blank ? blanks[Number(blank)] : text && { piece: text.replace(/\\(.)/gs, '$1'), ids };
    if (fragment) fragments.push(fragment);
    if (marks) ids = (marks.match(/\d+/g) ?? []).map(Number);
  }
  return fragments;
}

function withPairs(fragments: Fragment[]): Tagged {
  const before = fragments.map((): Piece[] => []);
  const after = fragments.map((): Piece[] => []);
  const outermostFirst = longestSpans(fragments).sort((a, b) => a.first - b.first || b.last - a.last || a.id - b.id);
  for (const { id, first, last } of outermostFirst) {
    before[first]?.push({ kind: 'open', id });
    after[last]?.unshift({ kind: 'close', id });
  }
  return toTagged(fragments.flatMap(({ piece }, at) => [...(before[at] ?? []), piece, ...(after[at] ?? [])]));
}

/** A token pair may occur only once. When translation separates its words, it wraps the longest run of them. */
function longestSpans(fragments: Fragment[]): PairSpan[] {
  const longest = new Map<number, PairSpan>();
  let running = new Map<number, PairSpan>();
  for (const [at, { piece, ids }] of fragments.entries()) {
    const text = isToken(piece) ? '' : piece;
    if (ids.length === 0 && !/[\p{L}\p{N}]/u.test(text)) continue;
    const extended = [...new Set(ids)].map((id): PairSpan => {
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
