import { decodeHTMLStrict } from 'entities';
import type { MailPiece } from './engine.ts';

/** Where a message goes: among HTML elements, in HTML where none can be (an attribute, `<title>`), or in plain text. */
export type Medium = 'html' | 'attribute' | 'plain';

/** Stands for a piece of template while the text around it is rewritten. */
const SLOT = /\uffff(\d+)\uffff/;
const TAG = /<(\/?)([a-z][a-z\d]*)((?:\s+[\w:-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?)*)\s*\/?>/gi;
const ATTRIBUTE = /([\w:-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
/** Any translation may use these, with no attributes. */
const FORMATTING = /^(?:b|i|u|s|em|strong|small|sub|sup|br)$/;
/** Elements that a message may have in the default language, and then in others. Anything else in `<>` is text. */
const ELEMENTS = /^(?:a|span|p|div|font|code|mark|img|hr|[uo]l|li|h[1-6]|blockquote|table|tbody|t[dhr])$/;
const ENDS_LINE = /^(?:p|div|li|h\d)$/;

type Tag = { name: string; closes: boolean; attributes: Map<string, string> };

/**
 * Prepares a message for its medium. In HTML its text is escaped, and so is a tag with an element or attribute that the
 * `original` message lacks; those tags are returned as `refused`. Elsewhere tags are removed.
 */
export function renderMarkup(
  message: readonly MailPiece[],
  original: readonly MailPiece[],
  medium: Medium,
): { pieces: MailPiece[]; refused: string[] } {
  const flatten = (pieces: readonly MailPiece[]): string =>
    pieces
      .map(({ from, value }, at) => (from === 'text' ? value.replaceAll('\uffff', '') : `\uffff${at}\uffff`))
      .join('');
  const models = [...flatten(original).matchAll(TAG)].map(readTag);
  const isAllowed = ({ name, attributes }: Tag): boolean =>
    (FORMATTING.test(name) && attributes.size === 0) ||
    ((FORMATTING.test(name) || ELEMENTS.test(name)) &&
      models.some((model) => model.name === name && [...attributes.keys()].every((it) => model.attributes.has(it))));
  const prepare = (text: string): string =>
    medium === 'plain'
      ? text.replace(/&#?\w+;/g, (entity) => decodeHTMLStrict(entity).replace('\uffff', ''))
      : escapeHtml(text, medium);

  const flat = flatten(message);
  const refused: string[] = [];
  const pieces: MailPiece[] = [];
  const write = (text: string, isInTag = medium === 'attribute'): void => {
    for (const [at, value] of text.split(SLOT).entries())
      pieces.push(at % 2 ? (message[Number(value)] as MailPiece) : { from: 'text', value, isInTag });
  };
  let [at, address] = [0, ''];
  for (const match of flat.matchAll(TAG)) {
    const tag = readTag(match);
    if (!isAllowed(tag)) {
      if (!tag.closes) refused.push(`<${tag.name}>`);
      continue;
    }
    write(prepare(flat.slice(at, match.index)));
    at = match.index + match[0].length;
    if (medium === 'html') write(match[0], true);
    else if (tag.name === 'br' || (tag.closes && ENDS_LINE.test(tag.name))) write(medium === 'plain' ? '\n' : ' ');
    else if (tag.name === 'a' && !tag.closes) address = tag.attributes.get('href') ?? '';
    else if (tag.name === 'a' && medium === 'plain' && address) write(` (${prepare(address)})`);
  }
  write(prepare(flat.slice(at)));
  return { pieces, refused };
}

/** The medium at an offset of an HTML template. */
export function mediumAt(html: string, offset: number): Medium {
  const rest = html.slice(html.lastIndexOf('<', offset), offset);
  return /^<title\b|^<[a-z](?:"[^"]*"|[^">])*(?:"[^"]*)?$/i.test(rest) ? 'attribute' : 'html';
}

function readTag([, closes, name = '', attributes = '']: RegExpExecArray): Tag {
  const pairs = [...attributes.matchAll(ATTRIBUTE)].map(
    ([, attribute = '', double, single, bare]) => [attribute.toLowerCase(), double ?? single ?? bare ?? ''] as const,
  );
  return { name: name.toLowerCase(), closes: closes === '/', attributes: new Map(pairs) };
}

/** An entity such as `&nbsp;` stays one. */
function escapeHtml(text: string, medium: Medium): string {
  const escaped = text
    .replace(/&(?!#?\w+;)/g, '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  return medium === 'html' ? escaped : escaped.replaceAll('"', '&quot;').replaceAll("'", '&#39;');
}
