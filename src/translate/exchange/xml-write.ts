import { isToken, type Tagged, type Token, toPieces } from '../../shared/tagged.ts';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** What XML 1.0 cannot hold, even as a reference. */
const FORBIDDEN = /([^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}])/gu;
const REFERENCES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

type Attributes = Record<string, string | number | false | undefined>;

/**
 * How a format writes a token, and a character that XML cannot hold. `count` numbers those characters within a segment.
 */
export type InlineSyntax = { token(token: Token): string; character(hex: string, count: number): string };

export function escapeXml(text: string): string {
  return text.replace(FORBIDDEN, '\ufffd').replace(/[&<>"\t\n\r]/g, (it) => REFERENCES[it] ?? `&#${it.charCodeAt(0)};`);
}

/** Attributes without a value are left out. */
export function startTag(name: string, attributes: Attributes = {}): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== false);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`).join('')}>`;
}

/** `content` is inserted as it is, so text must be escaped first. */
export function element(name: string, attributes: Attributes, content: string): string {
  return `${startTag(name, attributes)}${content}</${name}>`;
}

export function segmentXml(sentence: Tagged, inlines: InlineSyntax): string {
  let count = 0;
  const hexOf = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const toXml = (part: string, at: number): string =>
    at % 2 === 0 ? escapeXml(part) : inlines.character(hexOf(part), ++count);
  return toPieces(sentence)
    .map((piece) => (isToken(piece) ? inlines.token(piece) : piece.split(FORBIDDEN).map(toXml).join('')))
    .join('');
}
