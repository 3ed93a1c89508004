import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { type Dialect, decodeParts, markupPart, type Part, spell, textPart } from '../core/parts.ts';

/** An entity, or white space other than one plain space. */
const SPECIAL = /&(?:#\d+|#[xX][\da-fA-F]+|[a-zA-Z][a-zA-Z\d]*)[;=]?|[ \t\n\r\f]{2,}|[\t\n\r\f]/g;
const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text as a browser shows it: entities decoded and white space collapsed. An empty line is kept, though. */
export function readHtmlText(raw: string, masked: string, inAttribute = false): Part[] {
  const decode = inAttribute ? decodeHTMLAttribute : decodeHTML;
  const read = (found: string): Part => {
    if (found.startsWith('&')) return textPart(found, decode(found));
    return found.indexOf('\n') < found.lastIndexOf('\n') ? markupPart('line', found) : textPart(found, ' ');
  };
  return decodeParts(raw, SPECIAL, read, masked);
}

/** Escapes `unsafe` characters, and writes any other as an entity where the source does. */
function dialect(unsafe: RegExp, quote = ''): Dialect {
  return {
    escapes: /[<>{}]/g,
    write(parts, source) {
      const entities = new Map<string, string>();
      for (const { kind, raw, text } of source) {
        if (kind === 'text' && raw !== text && raw.endsWith(';')) entities.set(text, raw);
      }
      const toEntity = (character: string): string =>
        entities.get(character) ??
        (character > '~' ? character : (NAMED[character] ?? `&#${character.codePointAt(0)};`));
      return quote + spell(parts, (text) => text.replace(unsafe, toEntity)) + quote;
    },
  };
}

export const HTML_TEXT = dialect(/[&<>{}\u00a0-\uffff]/g);

/** By the quote that the value stands in. A value that had none gets them. A `|` would end a Markdown cell. */
export const HTML_ATTRIBUTE = {
  '"': dialect(/[&<>{}|"\u00a0-\uffff]/g),
  "'": dialect(/[&<>{}|'\u00a0-\uffff]/g),
  none: dialect(/[&<>{}|"\u00a0-\uffff]/g, '"'),
};
