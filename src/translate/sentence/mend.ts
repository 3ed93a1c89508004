import { isToken, type Piece, textOf, tokensMatch, toPieces, toTagged } from '../tagged.ts';

/** A pair of tokens in a sentence: where they stand, and about how many characters they wrap. */
type Span = { id: number; open: number; close: number; weight: number };

/**
 * Undoes what services do to tokens, where that changes no word: padding, and pairs that were split, doubled or
 * invented. Gives nothing when the reply is still not a safe stand-in for `source`, which must be trimmed.
 */
export function mend(source: readonly Piece[], reply: readonly Piece[]): Piece[] | undefined {
  if (toTagged(reply) === toTagged(source)) return [...source];
  const matching = tokensMatch(source, reply) ? reply : keepHeaviestSpans(source, dropRepeats(joined(reply)));
  const pieces = unpad(source, matching);
  if (!tokensMatch(source, pieces) || !textOf(pieces).trim()) return undefined;
  if (!pieces.some(isToken)) return pieces;
  const worded = new Set(spansOf(source).flatMap(({ id, weight }) => (weight > 0 ? [id] : [])));
  return spansOf(pieces).some(({ id, weight }) => weight === 0 && worded.has(id)) ? undefined : pieces;
}

/** Makes one piece of neighbouring texts, and drops empty ones. */
function joined(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') result[result.length - 1] = last + piece;
    else if (piece !== '') result.push(piece);
  }
  return result;
}

/** Closes up `</1> <1>`, and makes one of `<2/> <2/>`. */
function dropRepeats(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    const at = result.length - (typeof last === 'string' && !last.trim() ? 2 : 1);
    const before = result[at];
    const repeats = isToken(piece) && typeof before === 'object' && before.id === piece.id;
    if (repeats && before.kind === 'close' && piece.kind === 'open') result.splice(at, 1);
    else if (repeats && before.kind === 'lone' && piece.kind === 'lone') result.length = at + 1;
    else result.push(piece);
  }
  return result;
}

/** Of a pair that comes more than once, only the one around most text stays. Invented pairs go; their words stay. */
function keepHeaviestSpans(source: readonly Piece[], pieces: readonly Piece[]): Piece[] {
  const known = new Set(source.filter(isToken).map(({ id }) => id));
  const dropped = new Set<number>();
  for (const { id, open, close } of spansOf(pieces).sort((a, b) => b.weight - a.weight)) {
    if (!known.delete(id)) dropped.add(open).add(close);
  }
  return pieces.filter((_, at) => !dropped.has(at));
}

function spansOf(pieces: readonly Piece[]): Span[] {
  const spans: Span[] = [];
  const opened: Omit<Span, 'close'>[] = [];
  let weight = 0;
  for (const [at, piece] of pieces.entries()) {
    if (!isToken(piece)) weight += piece.trim().length;
    else if (piece.kind === 'lone') weight++;
    else if (piece.kind === 'open') opened.push({ id: piece.id, open: at, weight });
    else {
      const start = opened.pop();
      if (start?.id === piece.id) spans.push({ ...start, close: at, weight: weight - start.weight });
    }
  }
  return spans;
}

/** Moves spaces that the source did not have out of pairs, and removes those at the ends and before a full stop. */
function unpad(source: readonly Piece[], pieces: readonly Piece[]): Piece[] {
  const written = toTagged(source);
  const spacedAfter = new Set(written.match(/<\/?\d+\/?>(?=\s)/g));
  const spacedBefore = new Set(written.match(/(?<=\s)<\/\d+>/g));
  const mended = toTagged(pieces)
    .replace(/(?:<\d+> *)+/g, (run) => {
      const tokens = run.match(/<\d+>/g) ?? [];
      return run.includes(' ') && !tokens.some((it) => spacedAfter.has(it)) ? ` ${tokens.join('')}` : run;
    })
    .replace(/(?<! )(?: *<\/\d+>)+/g, (run) => {
      const tokens = run.match(/<\/\d+>/g) ?? [];
      return run.includes(' ') && !tokens.some((it) => spacedBefore.has(it)) ? `${tokens.join('')} ` : run;
    })
    .replace(/(<\/\d+>|<\d+\/>) +(?=[.,)](?!\w))/g, (all, token: string) => (spacedAfter.has(token) ? all : token));
  return toPieces((written.includes('  ') ? mended : mended.replace(/ {2,}/g, ' ')).trim());
}
