import { isToken, type Piece, type Tagged, type Token, textOf, tokensMatch, toPieces } from '../../../shared/tagged.ts';
import { withDropCap } from './drop-cap.ts';
import { append, markupPart, type Part, translatedPart } from './parts.ts';
import type { Span } from './placeholders.ts';
import type { SentenceRange, TokenMarkup } from './sentences.ts';

/** Line breaks and control characters, none of which belongs inside a sentence. */
const CONTROLS = /(?:(?!\t)[\p{Cc}\u2028\u2029])+/gu;

/** What a run's format contributes to checking a translation. */
interface ReplyRules {
  findPlaceholders(text: string): Span[];
  /** See `Serializer.escapes`. */
  escapes: RegExp | undefined;
}

/**
 * Converts a sentence's translation to parts. Returns undefined if it changes more than the wording: if it is empty,
 * loses or misplaces a token, or introduces a placeholder.
 */
export function readReply(
  reply: Tagged,
  sentence: SentenceRange,
  source: Part[],
  rules: ReplyRules,
): Part[] | undefined {
  const pieces = toPieces(reply.toWellFormed().replace(CONTROLS, ' ').trim());
  const parts = pieces.some(isWords) ? withMarkup(pieces, sentence, source) : undefined;
  if (!parts) return undefined;
  // Check the text alone first: an existing placeholder next to a new expression could hide it.
  const hasMarkupText = parts.some(({ kind, text }) => kind !== 'text' && text !== '');
  if (hasMarkupText && expressionsIn(parts.map(wordsOnly), rules) && !expressionsIn(source.map(wordsOnly), rules))
    return undefined;
  const expected = expressionsIn(source, rules);
  const isSound = (written: readonly Part[]): boolean => expressionsIn(written, rules) === expected;
  const sound = isSound(parts) ? parts : [padPlaceholders(parts)].find(isSound);
  return sound && sentence.dropCap ? [withDropCap(sound, sentence.dropCap)].find(isSound) : sound;
}

/** Replaces each token with the markup that it stands for. Undefined if tokens are missing or misplaced. */
function withMarkup(pieces: readonly Piece[], sentence: SentenceRange, source: readonly Part[]): Part[] | undefined {
  if (sentence.markup.length === 0) return pieces.some(isToken) ? undefined : [translatedPart(textOf(pieces))];
  const markup = new Map(sentence.markup.map((one) => [keyOf(one.token), one]));
  if (!tokensMatch(sentence.pieces, pieces) || !keepsStructure(pieces, markup)) return undefined;
  if (emptyPairs(pieces) > emptyPairs(sentence.pieces)) return undefined;
  const parts: Part[] = [];
  for (const piece of pieces)
    append(parts, isToken(piece) ? (markup.get(keyOf(piece))?.parts ?? []) : [translatedPart(piece)]);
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

/** Whether tokens keep their nesting, and those whose partner is in another sentence keep their order. */
function keepsStructure(pieces: readonly Piece[], markup: ReadonlyMap<string, TokenMarkup>): boolean {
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

/** Counts pairs with no words inside, such as a link that has lost its text. */
function emptyPairs(pieces: readonly Piece[]): number {
  const kinds = pieces.filter((piece) => isToken(piece) || isWords(piece)).map((piece) => isToken(piece) && piece.kind);
  return kinds.filter((kind, at) => kind === 'open' && kinds[at + 1] === 'close').length;
}

/** Counts line breaks at the sentence's edge or next to each other, which could end the paragraph. */
function emptyLines(parts: readonly Part[]): number {
  if (!parts.some(({ kind }) => kind === 'line')) return 0;
  const solid = parts.filter(
    ({ kind, text }) => kind === 'line' || kind === 'word' || (kind === 'text' && text.trim()),
  );
  const isLine = [true, ...solid.map(({ kind }) => kind === 'line'), true];
  return isLine.filter((line, at) => line && isLine[at + 1]).length;
}

/** The placeholders that a template engine would find in the parts, as a sorted string for comparison. */
function expressionsIn(parts: readonly Part[], { findPlaceholders, escapes }: ReplyRules): string {
  const text = parts
    .map((part) => (part.kind === 'text' && escapes ? part.text.replace(escapes, '\ufffc') : part.text || '\ufffc'))
    .join('');
  const found = findPlaceholders(text).map(({ start, end }) => text.slice(start, end));
  return found.sort().join('\n');
}

/** Adds spaces around placeholders, so that a URL or a `$name` does not merge with the adjacent word. */
function padPlaceholders(parts: readonly Part[]): Part[] {
  const isPlaceholder = (part: Part | undefined): boolean => part?.kind === 'word' && part.text !== '';
  return parts.map((part, at) => {
    if (!part.isTranslated) return part;
    // The key of a vue-i18n link takes in punctuation too.
    const joins = /^@[.:]/.test(parts[at - 1]?.text ?? '') ? /^\S/ : /^(?!\s|[.,;:!?](?:\s|$))/;
    const before = isPlaceholder(parts[at - 1]) && joins.test(part.text) ? ' ' : '';
    const after = isPlaceholder(parts[at + 1]) && /\S/.test(part.text.slice(-1)) ? ' ' : '';
    return translatedPart(before + part.text + after);
  });
}
