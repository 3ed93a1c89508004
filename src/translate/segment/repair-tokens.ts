import { isToken, type Piece, textOf, tokensMatch, toPieces, toTagged } from '../../shared/tagged.ts';

/** A token pair: the indexes of its two tokens, and as `weight` roughly how many characters it wraps. */
type TokenSpan = { id: number; open: number; close: number; weight: number };

/** Matches wherever `unpad` could have something to do, which in most replies is nowhere. */
const PADDING = /<\d+> | <\/|> [.,)]| {2}/;

/**
 * Repairs the damage that services do to tokens, without changing a word: added spaces, and pairs that were split,
 * doubled or invented. Undefined when the reply still lacks a token of `source`, has no text, or has emptied a pair.
 * `source` must be trimmed.
 */
export function repairTokens(source: readonly Piece[], reply: readonly Piece[]): Piece[] | undefined {
  if (toTagged(reply) === toTagged(source)) return [...source];
  const matching = tokensMatch(source, reply) ? reply : keepHeaviestSpans(source, dropRepeats(mergeTexts(reply)));
  const pieces = unpad(source, matching);
  if (!tokensMatch(source, pieces) || !textOf(pieces).trim()) return undefined;
  const empty = new Set(spansOf(pieces).flatMap(({ id, weight }) => (weight === 0 ? id : [])));
  return empty.size > 0 && spansOf(source).some(({ id, weight }) => weight > 0 && empty.has(id)) ? undefined : pieces;
}

/** Merges adjacent texts and drops empty ones. */
function mergeTexts(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = [];
  for (const piece of pieces) {
    const last = result.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') result[result.length - 1] = last + piece;
    else if (piece !== '') result.push(piece);
  }
  return result;
}

/** Rejoins a pair that was interrupted (`</1> <1>`), and reduces `<2/> <2/>` to one token. */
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

/**
 * Keeps only the occurrence of each pair that wraps the most text, and drops pairs that `source` lacks. All words stay.
 */
function keepHeaviestSpans(source: readonly Piece[], pieces: readonly Piece[]): Piece[] {
  const known = new Set(source.filter(isToken).map(({ id }) => id));
  const dropped = new Set<number>();
  for (const { id, open, close } of spansOf(pieces).sort((a, b) => b.weight - a.weight)) {
    if (!known.delete(id)) dropped.add(open).add(close);
  }
  return pieces.filter((_, at) => !dropped.has(at));
}

function spansOf(pieces: readonly Piece[]): TokenSpan[] {
  const spans: TokenSpan[] = [];
  const opened: Omit<TokenSpan, 'close'>[] = [];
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

/**
 * Removes spacing that the source did not have: inside pairs, at the ends, and between a token and punctuation.
 * `a <1> b </1> .` becomes `a <1>b</1>.`
 */
function unpad(source: readonly Piece[], pieces: readonly Piece[]): Piece[] {
  const reply = toTagged(pieces);
  if (!PADDING.test(reply)) return toPieces(reply.trim());
  const written = toTagged(source);
  const spacedAfter = new Set(written.match(/<\/?\d+\/?>(?=\s)/g));
  const spacedBefore = new Set(written.match(/(?<=\s)<\/\d+>/g));
  const repaired = reply
    .replace(/(?:<\d+> *)+/g, (run) => {
      const tokens = run.match(/<\d+>/g) ?? [];
      return run.includes(' ') && !tokens.some((it) => spacedAfter.has(it)) ? ` ${tokens.join('')}` : run;
    })
    .replace(/(?<! )(?: *<\/\d+>)+/g, (run) => {
      const tokens = run.match(/<\/\d+>/g) ?? [];
      return run.includes(' ') && !tokens.some((it) => spacedBefore.has(it)) ? `${tokens.join('')} ` : run;
    })
    .replace(/(<\/\d+>|<\d+\/>) +(?=[.,)](?!\w))/g, (all, token: string) => (spacedAfter.has(token) ? all : token));
  return toPieces((written.includes('  ') ? repaired : repaired.replace(/ {2,}/g, ' ')).trim());
}
