import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';
import { decodeParts, markupPart, type Part, type Serializer, serializeParts, textPart } from '../core/parts.ts';

/** An entity, or white space other than one plain space. */
const SPECIAL = /&(?:#\d+|#[xX][\da-fA-F]+|[a-zA-Z][a-zA-Z\d]*)[;=]?|[ \t\n\r\f]{2,}|[\t\n\r\f]/g;
const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Decodes text as a browser shows it, resolving entities and collapsing white space. A blank line becomes a `line`. */
export function readHtmlText(raw: string, masked: string, inAttribute = false): Part[] {
  const decode = inAttribute ? decodeHTMLAttribute : decodeHTML;
  const read = (found: string): Part => {
    if (found.startsWith('&')) return textPart(found, decode(found));
    return found.indexOf('\n') < found.lastIndexOf('\n') ? markupPart('line', found) : textPart(found, ' ');
  };
  return decodeParts(raw, SPECIAL, read, masked);
}

/** Escapes the ASCII characters in `unsafe`. Its other characters become entities only if the source has them so. */
function htmlSerializer(unsafe: RegExp, quote = ''): Serializer {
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
      return quote + serializeParts(parts, (text) => text.replace(unsafe, toEntity)) + quote;
    },
  };
}

export const HTML_TEXT = htmlSerializer(/[&<>{}\u00a0-\uffff]/g);

/**
 * Serializers by the attribute's quote. An unquoted value gains quotes. `|` is escaped as it ends a Markdown cell. A
 * caption or a tooltip may hold HTML of its own, whose tags are protected.
 */
export const HTML_ATTRIBUTE = {
  '"': { ...htmlSerializer(/[&<>{}|"\u00a0-\uffff]/g), tags: true },
  "'": { ...htmlSerializer(/[&<>{}|'\u00a0-\uffff]/g), tags: true },
  none: htmlSerializer(/[&<>{}|"\u00a0-\uffff]/g, '"'),
};
