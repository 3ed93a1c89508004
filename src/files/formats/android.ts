import { decodeXML } from 'entities';
import type { TextFile } from '../text-file.ts';
import { type EntrySpan, unicodeEscape } from './entries.ts';
import type { Scalar } from './format.ts';
import type { TreeFormat } from './tree.ts';
import {
  escapeText,
  otherEntry,
  parseXml,
  startTagOf,
  toXmlEntries,
  toXmlTree,
  withDeclarations,
  type XmlSpan,
} from './xml.ts';

/** Another resource or a theme's attribute, as in `@string/name`. */
const REFERENCE = /^(?:@null|@empty|[@?]\*?(?:[\w.]+:)?[a-z]+\/[\w.]+)$/;
/** A comment, a CDATA section, markup (a tag, or an entity of the file's own), or text. */
const CONTENT =
  /<!--[\s\S]*?-->|<!\[CDATA\[([\s\S]*?)\]\]>|(<(?:"[^"]*"|'[^']*'|[^>"'])*>|&(?!(?:lt|gt|amp|quot|apos);)[\w.-]+;)|([^<&]+|&[^;]*;)/g;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };
const WRITTEN: Record<string, string> = {
  '\n': '\\n',
  '\t': '\\t',
  '\\': '\\\\',
  "'": "\\'",
  '"': '\\"',
  '@': '\\@',
  '?': '\\?',
};

/** Android's string resources. Plurals and arrays have the keys by which code names them: `plurals.boats`, `array.days`. */
export const android: TreeFormat = {
  placeholders: [
    '(?s)<xliff:g\\b[^>]*>.*?</xliff:g>',
    '%(?:\\d+\\$)?[-#+,(0]*\\d*(?:\\.\\d+)?(?:[tT][a-zA-Z]|[sSdfn])',
    '&[\\w.-]+;',
    '\\^[1-9]',
  ],
  parse(file) {
    const root = parseXml(file, 'resources');
    const isKept = ({ attributes }: XmlSpan): boolean => attributes.translatable === 'false';
    const spans = root.children.map(
      (element) =>
        (!isKept(root) && !isKept(element) && entryOf(element, file)) || otherEntry(file, element, 'ignored'),
    );
    return toXmlTree(file, root, spans);
  },
  finish: (text, pair) => withDeclarations(text, pair, 'resources'),
};

function entryOf(element: XmlSpan, file: TextFile): EntrySpan | undefined {
  const { name, product, type } = element.attributes;
  const { start, end, children } = element;
  if (name === undefined) return undefined;
  const key = product && product !== 'default' ? `${name}@${product}` : name;
  if (element.name === 'string' || (element.name === 'item' && type === 'string')) return textEntry(key, element, file);
  const isPlural = element.name === 'plurals';
  if (!isPlural && element.name !== 'string-array') return undefined;
  const items = children.map((item, at) =>
    textEntry(isPlural ? (item.attributes.quantity ?? '') : at, item, file, true),
  );
  const node = { ...toXmlEntries(file, element, items), isPlural, isList: !isPlural };
  return { key: `${isPlural ? 'plurals' : 'array'}.${key}`, start, end, label: '', node };
}

/** The attributes of a `<string>` are part of its leaf, so that `formatted="false"` follows the source with the text. */
function textEntry(key: string | number, element: XmlSpan, file: TextFile, isItem = false): EntrySpan {
  const { name, start, innerStart, innerEnd, end } = element;
  const tag = startTagOf(file, element);
  const content = file.text.slice(innerStart, innerEnd);
  const { value, markup } = decode(content);
  const isCdata = markup.length === 0 && content.trimStart().startsWith('<![CDATA[');
  const [label, opening] = isItem ? [tag, ''] : ['', tag];
  const closing = element.isEmptyTag ? `</${name}>` : file.text.slice(innerEnd, end);
  const serialize = (text: Scalar): string => opening + encode(String(text), markup, isCdata) + closing;
  const node = {
    raw: opening + content + closing,
    value,
    serialize,
    format: markup.length > 0 ? ('text' as const) : undefined,
  };
  return { key, start, end, label, node, role: REFERENCE.test(value) ? 'data' : undefined };
}

/** The text that a user would see, with its `markup` in place. Outside double quotes, white space collapses. */
function decode(content: string): { value: string; markup: string[] } {
  const markup: string[] = [];
  let [value, pending, isQuoted, hasSpace] = ['', '', false, false];
  const add = (text: string): void => {
    value += (hasSpace && value !== '' ? ' ' : '') + text;
    hasSpace = false;
  };
  const flush = (): void => {
    for (const [token, hex, escaped] of pending.matchAll(/\\u([\da-fA-F]{4})|\\([\s\S]?)|[^\\" \t\n]+|[\s\S]/g)) {
      if (hex) add(String.fromCharCode(Number.parseInt(hex, 16)));
      else if (escaped !== undefined) add(ESCAPES[escaped] ?? escaped);
      else if (token === '"') isQuoted = !isQuoted;
      else if (!isQuoted && /^[ \t\n]$/.test(token)) hasSpace = true;
      else add(token);
    }
    pending = '';
  };
  for (const [, cdata, tag, text] of content.matchAll(CONTENT)) {
    pending += cdata ?? decodeXML(text ?? '');
    if (tag === undefined) continue;
    flush();
    markup.push(tag);
    add(tag);
  }
  flush();
  return { value, markup };
}

/** Escapes all but the `markup` that the source has, so that nothing else in a translation becomes an element. */
function encode(text: string, markup: readonly string[], isCdata: boolean): string {
  if (REFERENCE.test(text)) return text;
  const pieces = markup.length > 0 ? text.split(/(<\/?[A-Za-z][^<>]*>|&[\w.-]+;)/) : [text];
  const written = pieces.map((piece, at) => {
    if (markup.includes(piece)) return piece;
    const escaped = piece.replace(
      /[\\'"\p{Cc}\p{Cs}\ufffe\uffff]|^[@?]|^ | $|(?<= ) /gu,
      (character, offset: number) => {
        const isOuter = (at === 0 && offset === 0) || (at === pieces.length - 1 && offset === piece.length - 1);
        if (character === ' ' && !isOuter && piece[offset - 1] !== ' ') return character;
        return WRITTEN[character] ?? unicodeEscape(character);
      },
    );
    return isCdata ? `<![CDATA[${escaped.replaceAll(']]>', ']]]]><![CDATA[>')}]]>` : escapeText(escaped);
  });
  return written.join('');
}
