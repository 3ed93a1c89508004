import { errorAt } from '../text-file.ts';
import { type EntrySpan, toEntryTree } from './entries.ts';
import type { Scalar } from './format.ts';
import type { TreeFormat } from './tree.ts';

const COMMENT = /\/\*((?:(?!\*\/)[\s\S])*)\*\/|\/\/([^\n]*)/g;
const GAP = /(?:\s|\/\*(?:(?!\*\/)[\s\S])*\*\/|\/\/[^\n]*)*/y;
const STRING = /"(?:[^"\\]|\\[\s\S])*"|[\w$:./-]+/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', a: '\x07', b: '\b', f: '\f', v: '\v' };
const WRITTEN: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Specifiers that general text does not have: `%1$#@files@`, `%lu`, `%arg`, and the markup of `^[…](inflect: true)`. */
export const APPLE_PLACEHOLDERS = [
  '%(?:\\d+\\$)?#@\\w+@',
  '%arg\\b',
  '%(?:\\d+\\$)?(?:ll?|z|q)[dux]',
  '\\^\\[',
  '\\]\\(inflect: ?true\\)',
];

/** Apple's `.strings`: lines of `"key" = "text";`. */
export const appleStrings: TreeFormat = {
  placeholders: APPLE_PLACEHOLDERS,
  parse(file) {
    const { text } = file;
    let at = 0;
    const take = (pattern: RegExp, expected: string): string => {
      pattern.lastIndex = at;
      const found = pattern.exec(text)?.[0];
      if (found === undefined) throw errorAt(file, at, `not a valid .strings file: ${expected} expected`);
      at += found.length;
      return found;
    };
    const spans: EntrySpan[] = [];
    for (take(GAP, ''); at < text.length; take(GAP, '')) {
      const start = at;
      const label = take(STRING, 'a key');
      const gap = take(GAP, '');
      // `"key";` is short for `"key" = "key";`.
      const isShort = text[at] === ';';
      const separator = isShort ? gap : gap + take(/=/y, '"="') + take(GAP, '');
      const raw = isShort ? '' : take(STRING, 'a text in quotes');
      const closing = take(GAP, '') + take(/;/y, '";"');
      const serialize = (value: Scalar): string => (isShort ? ' = ' : separator) + encode(String(value));
      const node = { raw: separator + raw, value: decode(raw || label), serialize };
      spans.push({ key: decode(label), start, end: at, label, node, closing });
    }
    return toEntryTree(text, spans, COMMENT);
  },
};

function decode(raw: string): string {
  if (!raw.startsWith('"')) return raw;
  return raw
    .slice(1, -1)
    .replace(/\\(?:[Uu]([\da-fA-F]{4})|([0-7]{1,3})|([\s\S]))/g, (_, hex, octal, other) =>
      other === undefined
        ? String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8))
        : (ESCAPES[other] ?? other),
    );
}

function encode(text: string): string {
  return `"${text.replace(/["\\\n\r\t]/g, (character) => WRITTEN[character] ?? `\\${character}`)}"`;
}
