/**
 * A sentence with numbered tokens where its inline markup stood: `Open the <1>green gate</1>,<2/> slowly.`
 * A pair wraps words and a lone token stands for something that is not translated. Numbers count from 1 within the
 * sentence. In the text between tokens `&`, `<` and `>` are written `&amp;`, `&lt;` and `&gt;`.
 */
export type Tagged = string;

/** A numbered inline tag: `<1>` is `open`, `</1>` is `close` and `<2/>` is `lone`. */
export type Token = { kind: 'open' | 'close' | 'lone'; id: number };

/** A token, or text with nothing escaped. */
export type Piece = string | Token;

const TOKEN = /<\/(\d+)>|<(\d+)(\/?)>/g;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
const UNESCAPES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** Serializes pieces, escaping their text. The inverse of `toPieces`. */
export function toTagged(pieces: readonly Piece[]): Tagged {
  return pieces.map(serialize).join('');
}

/** Parses a tagged segment: `a <1>b</1>` gives `a `, an opening token, `b` and a closing token. */
export function toPieces(tagged: Tagged): Piece[] {
  if (tagged && !tagged.includes('<')) return [unescapeText(tagged)];
  const pieces: Piece[] = [];
  let at = 0;
  for (let token = TOKEN.exec(tagged); token; token = TOKEN.exec(tagged)) {
    if (token.index > at) pieces.push(unescapeText(tagged.slice(at, token.index)));
    const [, closed, id, slash] = token;
    pieces.push({ kind: closed ? 'close' : slash ? 'lone' : 'open', id: Number(closed ?? id) });
    at = TOKEN.lastIndex;
  }
  if (at < tagged.length) pieces.push(unescapeText(tagged.slice(at)));
  return pieces;
}

/** Whether `reply` has each token of `source` exactly once and no other, with its pairs properly nested. */
export function tokensMatch(source: readonly Piece[], reply: readonly Piece[]): boolean {
  const missing = new Set(source.filter(isToken).map(serialize));
  const open: number[] = [];
  for (const token of reply.filter(isToken)) {
    if (!missing.delete(serialize(token))) return false;
    if (token.kind === 'open') open.push(token.id);
    if (token.kind === 'close' && open.pop() !== token.id) return false;
  }
  return missing.size === 0;
}

export function isToken(piece: Piece): piece is Token {
  return typeof piece !== 'string';
}

function serialize(piece: Piece): string {
  if (!isToken(piece)) return escapeText(piece);
  return piece.kind === 'close' ? `</${piece.id}>` : piece.kind === 'lone' ? `<${piece.id}/>` : `<${piece.id}>`;
}

function escapeText(text: string): string {
  return /[&<>]/.test(text) ? text.replace(/[&<>]/g, (character) => ESCAPES[character] ?? character) : text;
}

function unescapeText(text: string): string {
  return text.includes('&') ? text.replace(/&(?:amp|lt|gt);/g, (entity) => UNESCAPES[entity] ?? entity) : text;
}

/** The words of a sentence without its tokens, with nothing escaped. */
export function textOf(pieces: readonly Piece[]): string {
  return pieces.filter((piece) => !isToken(piece)).join('');
}
