import { errorAt, type TextFile } from '../text-file.ts';
import { type EntrySpan, toEntryTree, unicodeEscape } from './entries.ts';
import type { FilePair, LocaleDocument, Scalar } from './format.ts';
import { openKeyed } from './keyed.ts';
import type { Tree } from './tree.ts';

const COMMENT = /[#!]([^\n]*)/g;
/** A comment, or an entry: its key, its separator and its value, any of which may go on after a backslash. */
const LINE =
  /[#!][^\n]*|(?=[^ \t\f\n])((?:[^ \t\f\n=:\\]|\\\n[ \t\f]*|\\.)*)((?:[ \t\f]|\\\n)*[=:]?(?:[ \t\f]|\\\n)*)((?:[^\n\\]|\\[\s\S]?)*)/gs;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f' };
const WRITTEN: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f' };
const ARGUMENT = /\{\d+\s*[,}]/;
const LONE_APOSTROPHE = /(?<!')'(?:'')*(?!')/;

/** Opens a pair of Java resource bundles. */
export function openProperties(pair: FilePair): LocaleDocument {
  const document = openKeyed(pair, { parse, finish });
  const warnings = document.messages
    .filter(({ source }) => /\{\d+\s*,\s*choice\s*,/.test(String(source)))
    .map(({ name }) => `${pair.source.path}: the words inside the choice of "${name}" are not translated`);
  return { ...document, warnings: [...(document.warnings ?? []), ...warnings] };
}

function parse(file: TextFile): Tree {
  const lines = [...file.text.matchAll(LINE)].flatMap(({ 0: whole, 1: key, 2: separator = '', 3: raw = '', index }) =>
    key === undefined ? [] : { whole, key, separator, raw, index, text: decode(raw, file, index) },
  );
  const doublesApostrophes = apostropheRule(lines.map(({ text }) => text));
  const spans = lines.map(({ whole, key, separator, raw, index, text }): EntrySpan => {
    const serialize = (value: Scalar): string => {
      const written = encode(doublesApostrophes(text) ? String(value).replaceAll("'", "''") : String(value));
      return /[=:]/.test(separator) ? written : (separator ? '' : '=') + written.replace(/^[=:]/, '\\$&');
    };
    const value = LONE_APOSTROPHE.test(text) ? text : text.replaceAll("''", "'");
    return {
      key: decode(key, file, index),
      start: index,
      end: index + whole.length,
      label: key,
      node: { raw: separator + raw, value, serialize: (it) => separator.replace(/\\\n\s*/g, '') + serialize(it) },
    };
  });
  return toEntryTree(file.text, spans, COMMENT);
}

/**
 * Tells for each text of a file whether it goes through `MessageFormat`, which drops an apostrophe unless it is doubled.
 * Those with arguments usually do, and the apostrophes that the file has show where a project differs.
 */
function apostropheRule(texts: readonly string[]): (text: string) => boolean {
  const doubles = (withArguments: boolean): boolean => {
    const alike = texts.filter((text) => ARGUMENT.test(text) === withArguments && text.includes("'"));
    const lone = alike.filter((text) => LONE_APOSTROPHE.test(text)).length;
    return alike.length === 0 ? withArguments : lone * 2 <= alike.length;
  };
  const [withArguments, without] = [doubles(true), doubles(false)];
  return (text) => (text.includes("'") ? !LONE_APOSTROPHE.test(text) : ARGUMENT.test(text) ? withArguments : without);
}

function decode(raw: string, file: TextFile, offset: number): string {
  return raw.replace(/\\\n[ \t\f]*|\\u([\da-fA-F]{4})|\\(.?)/gs, (_, hex?: string, other = '') => {
    if (other === 'u') throw errorAt(file, offset, 'not a valid .properties file: \\u needs four hexadecimal digits');
    return hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[other] ?? other);
  });
}

function encode(text: string): string {
  return text.replace(/[\\\n\r\t\f]|^ /g, (character) => WRITTEN[character] ?? `\\${character}`);
}

/** Escapes what the file's encoding may not hold. A file that is all ASCII stays so, which every Java version reads. */
function finish(text: string, { source, target }: FilePair): string {
  const { style, text: model } = target ?? source;
  if (style.encoding === 'latin1') return text.replace(target ? /[^\0-\xff]/g : /[^\0-\x7f]/g, unicodeEscape);
  return /[^\0-\x7f]/.test(model) ? text : text.replace(/[^\0-\x7f]/g, unicodeEscape);
}
