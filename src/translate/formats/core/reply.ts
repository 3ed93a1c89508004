import { isToken, type Piece, type Tagged, type Token, textOf, tokensMatch, toPieces } from '../../tagged.ts';
import { append, freshPart, markupPart, type Part } from './parts.ts';
import type { Span } from './placeholders.ts';
import type { Markup, Sentence } from './sentences.ts';

/** Line breaks and control characters, none of which belongs inside a sentence. */
const CONTROLS = /(?:(?!\t)[\p{Cc}\u2028\u2029])+/gu;

interface ReplyRules {
  findPlaceholders(text: string): Span[];
  /** Characters that are harmless once the text is escaped. */
  escapes: RegExp | undefined;
}

/** The parts that take a sentence's place, or undefined when the reply would change more than its wording. */
export function readReply(reply: Tagged, sentence: Sentence, source: Part[], rules: ReplyRules): Part[] | undefined {
  const pieces = toPieces(reply.toWellFormed().replace(CONTROLS, ' ').trim());
  const parts = pieces.some(isWords) ? withMarkup(pieces, sentence, source) : undefined;
  if (!parts) return undefined;
  // A placeholder next to a new expression could hide it, so the words are looked at alone first.
  if (expressionsIn(parts.map(wordsOnly), rules) !== '' && expressionsIn(source.map(wordsOnly), rules) === '')
    return undefined;
  const expected = expressionsIn(source, rules);
  if (expressionsIn(parts, rules) === expected) return parts;
  const spaced = spaceOut(parts);
  return expressionsIn(spaced, rules) === expected ? spaced : undefined;
}

/** Puts the source's markup where the reply has its tokens. Undefined when they do not stand where it can. */
function withMarkup(pieces: readonly Piece[], sentence: Sentence, source: readonly Part[]): Part[] | undefined {
  if (sentence.markup.length === 0) return pieces.some(isToken) ? undefined : [freshPart(textOf(pieces))];
  const markup = new Map(sentence.markup.map((one) => [keyOf(one.token), one]));
  if (!tokensMatch(sentence.pieces, pieces) || !keepsStructure(pieces, markup)) return undefined;
  if (emptyPairs(pieces) > emptyPairs(sentence.pieces)) return undefined;
  const parts: Part[] = [];
  for (const piece of pieces)
    append(parts, isToken(piece) ? (markup.get(keyOf(piece))?.parts ?? []) : [freshPart(piece)]);
  return emptyLines(parts) > emptyLines(source) ? undefined : parts;
}

function wordsOnly(part: Part): Part {
  return part.kind === 'text' ? part : markupPart(part.kind, part.raw);
}

function keyOf({ kind, id }: Token): string {
  return kind + id;
}

function isWords(piece: Piece): boolean {
  return !isToken(piece) && piece.trim() !== '';
}

/** Markup may change places, but not its nesting, and the halves of longer pairs keep their order. */
function keepsStructure(pieces: readonly Piece[], markup: ReadonlyMap<string, Markup>): boolean {
  const open: number[] = [];
  let lastFixed = 0;
  for (const token of pieces.filter(isToken)) {
    if (token.kind === 'close') open.pop();
    const { parent, fixed, parts = [] } = markup.get(keyOf(token)) ?? {};
    if (parts.some((part) => part.kind === 'open' || part.kind === 'close') && parent !== (open.at(-1) ?? 0))
      return false;
    if (fixed && token.id < lastFixed) return false;
    if (fixed) lastFixed = token.id;
    if (token.kind === 'open') open.push(token.id);
  }
  return true;
}

/** A link or an emphasis that has lost its words is as good as lost. */
function emptyPairs(pieces: readonly Piece[]): number {
  const kinds = pieces.filter((piece) => isToken(piece) || isWords(piece)).map((piece) => isToken(piece) && piece.kind);
  return kinds.filter((kind, at) => kind === 'open' && kinds[at + 1] === 'close').length;
}

/** A line break that has moved to the sentence's edge, or next to another, would end the paragraph. */
function emptyLines(parts: readonly Part[]): number {
  if (!parts.some(({ kind }) => kind === 'line')) return 0;
  const solid = parts.filter(
    ({ kind, text }) => kind === 'line' || kind === 'word' || (kind === 'text' && text.trim()),
  );
  const isLine = [true, ...solid.map(({ kind }) => kind === 'line'), true];
  return isLine.filter((line, at) => line && isLine[at + 1]).length;
}

/** The placeholders that a template engine would find in the parts, in a form that can be compared. */
function expressionsIn(parts: readonly Part[], { findPlaceholders, escapes }: ReplyRules): string {
  const text = parts
    .map((part) => (part.kind === 'text' && escapes ? part.text.replace(escapes, '\ufffc') : part.text || '\ufffc'))
    .join('');
  const found = findPlaceholders(text).map(({ start, end }) => text.slice(start, end));
  return found.sort().join('\n');
}

/** Keeps an address or a variable such as `$name` from running into the word next to it. */
function spaceOut(parts: readonly Part[]): Part[] {
  const isPlaceholder = (part: Part | undefined): boolean => part?.kind === 'word' && part.text !== '';
  return parts.map((part, at) => {
    if (!part.fresh) return part;
    const before = isPlaceholder(parts[at - 1]) && /^(?!\s|[.,;:!?](?:\s|$))/.test(part.text) ? ' ' : '';
    const after = isPlaceholder(parts[at + 1]) && /\S/.test(part.text.slice(-1)) ? ' ' : '';
    return freshPart(before + part.text + after);
  });
}
