import { decodeHTML } from 'entities/decode';
import { isTextProperty } from '../prose/copy-reason.ts';
import { type Chunk, type Part, readLines, type Serializer, serializeParts, toRun } from './parts.ts';
import { placeholderFinder, protectPlaceholders, type Span } from './placeholders.ts';

/** The start of a shortcode of WordPress, Hugo, Liquid or Markdoc, or of a Markdown directive, with named arguments. */
const SHORTCODE =
  /^(?:\[[\w-]+\s|\{\{[<%](?!\s*\/\*)|\{%-?\s*(?!set\b|assign\b|if\b|elif\b|with\b)[\w-]+\s|[\w:\]-]*\{(?![{%]))/;
/** The ways to quote an argument. Visual editors store quotes as entities, and WordPress curls them for display. */
const QUOTED = [
  /(")((?:[^"\\]|\\.){0,5000})"/,
  /(')([^']{0,5000})'/,
  /(`)([^`]{0,5000})`/,
  /(?<entity>&(?:quot|apos|#0?3[49]|#x2[27]);)(.{0,2000}?)\k<entity>/,
  /([“”]|&(?:[lr]dquo|#822[01]);)([^“=]{0,2000}?)(?:[”″]|&(?:rdquo|#8221|#8243);)/,
];
const ARGUMENT = new RegExp(`([\\w-]{1,60})(=|: ?)(?:${QUOTED.map(({ source }) => source).join('|')})`, 'g');

/** Shortcodes have no escapes in common, so a character that could end one gives way to a similar one. */
const LOOKALIKES: Record<string, string> = {
  '"': '”',
  "'": '’',
  '`': '’',
  '[': '(',
  ']': ')',
  '{': '(',
  '}': ')',
  '<': '‹',
  '>': '›',
  '\\': '∖',
  '|': '∣',
};

/** `opener` is the argument's opening quote as it is written. */
function argumentSerializer(opener: string): Serializer {
  const quote = decodeHTML(opener);
  const withoutClosers = (text: string): string => {
    const plain = opener === quote ? text : text.replace(/&(?=#?\w+;)/g, '＆');
    return '“”'.includes(quote) ? plain.replace(/["“”″]/g, '’') : plain;
  };
  return {
    tags: true,
    write(parts, source) {
      const isSafe = (found: string): boolean =>
        found !== quote &&
        (`"'`.includes(found) || ('<>|'.includes(found) && source.some(({ raw }) => raw.includes(found))));
      const replace = (found: string): string => (isSafe(found) ? found : (LOOKALIKES[found] ?? found));
      const opened = (text: string): string => (quote === '"' ? text.replace(/(?<!\S)"(?=\S)/g, '“') : text);
      return serializeParts(parts, (text) => opened(withoutClosers(text)).replace(/["'`[\]{}<>\\|]/g, replace));
    },
  };
}

const findPlaceholders = placeholderFinder();

/** Splits a shortcode around the arguments that hold text. Undefined if it has none, or is no shortcode. */
function readShortcode(raw: string, textKeys: readonly string[] | undefined): Chunk[] | undefined {
  if (!SHORTCODE.test(raw)) return undefined;
  // Of a shortcode around code, only the start tag has arguments.
  const tag = raw.slice(0, raw.search(/(?<=[>%]\}\}|%\}(?!\}))|(?<=^\[[^\]]{0,5000}\])|$/));
  const chunks: Chunk[] = [];
  let at = 0;
  for (const match of tag.matchAll(ARGUMENT)) {
    const [key = '', separator = '', opener = '', value = ''] = match.slice(1).filter((group) => group !== undefined);
    // Builders store markup in arguments as percent escapes, which only they can write.
    if (!isTextProperty(key, value, textKeys) || /%[\dA-F]{2}/.test(value)) continue;
    const start = match.index + key.length + separator.length + opener.length;
    chunks.push(raw.slice(at, start), toRun(readArgument(value), argumentSerializer(opener), key));
    at = start + value.length;
  }
  return chunks.length > 0 ? [...chunks, raw.slice(at)] : undefined;
}

/** An argument may hold Markdown or HTML. Code spans, link targets, escapes and entities stay as they are. */
function readArgument(value: string): Part[] {
  return value.split(/(`[^`]+`|\[(?=[^[\]]+\]\()|\]\([^()\s]+\)|\\.|&#?\w{1,30};)/).flatMap((raw, at): Part[] => {
    if (at % 2 === 0) return readLines(raw);
    const kind = raw === '[' ? 'open' : raw.startsWith(']') ? 'close' : 'word';
    return [{ kind, raw, text: '', name: 'link' }];
  });
}

/** Turns each shortcode that has text in its arguments into a placeholder part, with that text as `inner` runs. */
export function withShortcodeText(parts: Part[], textKeys: readonly string[] | undefined): Part[] {
  if (!/[=:] ?["'`“”&]/.test(serializeParts(parts))) return parts;
  const find = (text: string): Span[] =>
    findPlaceholders(text, false).filter(({ start, end }) => readShortcode(text.slice(start, end), textKeys));
  return protectPlaceholders(parts, find).map((part) => {
    const inner = part.kind === 'text' || part.inner ? undefined : readShortcode(part.raw, textKeys);
    return inner ? { ...part, inner } : part;
  });
}
