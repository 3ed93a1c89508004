/** The tokens of a segment as a translator meets them: named pieces that must all be in the translation. */
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { isToken, type Tagged, type Token, textOf, tokensMatch, toPieces, toTagged } from '../../../shared/tagged.ts';

const MAX_LABEL_LENGTH = 24;

/** Names for markup in HTML, Markdown and rich-text JSON. The first that fits counts. */
const NAMES: [markup: RegExp, name: string][] = [
  [/^<img\b|^!\[/i, 'image'],
  [/^<a\b|^\[\]|"(?:hyper)?link"/i, 'link'],
  [/^<(?:b|strong)\b|^(?:\*\*|__){2}$|"(?:bold|strong)"/i, 'bold'],
  [/^<(?:i|em)\b|^[*_]{2}$|"(?:italic|em)"/i, 'italic'],
  [/^<br\b|^\s*\\?\r?\n\s*$|"(?:hard_?break|linebreak)"/i, 'line break'],
  [/^<code\b|^`|"code"/i, 'code'],
  [/^<abbr\b/i, 'abbr.'],
];

/** The attributes and text of the element that shows a token. */
export function appearanceOf(
  token: Token,
  tokens: SegmentRow['tokens'],
): { class: string; title: string; label: string } {
  const markup = tokens?.[token.id] ?? '';
  const isPlaceholder = token.kind === 'lone' && /^[^<]/.test(markup) && markup.length <= MAX_LABEL_LENGTH;
  const name = NAMES.find(([pattern]) => pattern.test(markup))?.[1] ?? (isPlaceholder ? markup.trim() : '');
  const isOnlyOne = Object.keys(tokens ?? {}).length === 1;
  // The number tells two links apart, and shows which end belongs to which start.
  const label =
    token.kind === 'close' || !name ? `${token.id}` : token.kind === 'lone' && isOnlyOne ? name : `${token.id} ${name}`;
  return { class: `piece ${token.kind}`, title: markup, label };
}

/** The tokens of `source` that `target` lacks, in the source's order. */
export function missingTokens(source: Tagged, target: Tagged): Token[] {
  const present = new Set(
    toPieces(target)
      .filter(isToken)
      .map((token) => toTagged([token])),
  );
  return toPieces(source)
    .filter(isToken)
    .filter((token) => !present.has(toTagged([token])));
}

/** `text` without the tokens that `source` does not have, so that a memory match or an earlier wording can be used. */
export function fitTokens(source: Tagged, text: Tagged): Tagged {
  const foreign = new Set(missingTokens(text, source).map((token) => toTagged([token])));
  return toTagged(toPieces(text).filter((piece) => !isToken(piece) || !foreign.has(toTagged([piece]))));
}

export function wordsOf(tagged: Tagged): string {
  return textOf(toPieces(tagged));
}

/** A sentence as plain text for a comparison, with a mark where a placeholder or an image stands. */
export function comparable(tagged: Tagged): string {
  return toPieces(tagged)
    .map((it) => (isToken(it) ? (it.kind === 'lone' ? '[…]' : '') : it))
    .join('');
}

/** Why the server would refuse `target`, in a translator's words. */
export function faultOf(source: Tagged, target: Tagged): string | undefined {
  if (!wordsOf(target).trim()) return 'The translation is empty. To leave a sentence out, edit the whole field.';
  if (missingTokens(source, target).length > 0) return 'A piece of the original, such as a link, is missing.';
  if (missingTokens(target, source).length > 0) return 'A piece belongs to another sentence. Delete it from this one.';
  if (tokensMatch(toPieces(source), toPieces(target))) return undefined;
  return 'A piece is there twice, or its end comes before its start or crosses another.';
}

/** The text whose tokens a translation must have. A joined text has those of several sentences. */
export function patternOf({ source, target, joins }: Pick<SegmentRow, 'source' | 'target' | 'joins'>): Tagged {
  return joins ? (target ?? source) : source;
}
