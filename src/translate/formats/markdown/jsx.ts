import { type Chunk, decodeParts, rawOf, type Serializer, serializeParts, textPart, toRun } from '../core/parts.ts';
import { readTag, type Tag } from '../html/tags.ts';
import { isTextProperty } from '../prose/copy-reason.ts';

const JSX_STEP = /"(?:[^"\\]|\\.){0,5000}"|(?<!\w)'(?:[^'\\\n]|\\.){0,5000}'|`[^`]*`|\/\*[\s\S]{0,5000}?\*\/|[{}<>]/g;
/** A string that is all of a property, as in `title={'Hi'}`, or of an object's key, as in `{label: 'Hi'}`. */
const STRING_PROPERTY =
  /(?:\s([\w-]+)=\{|[{,]\s{0,80}["']?(\w+)["']?:)\s{0,80}(?:"((?:[^"\\\n]|\\["'\\]){1,5000})"|'((?:[^'\\\n]|\\["'\\]){1,5000})')(?=\s{0,80}[,}])|`[^`]*`/dg;

const stringSerializer = (unsafe: RegExp): Serializer => ({
  tags: true,
  write: (parts) => serializeParts(parts, (text) => text.replace(unsafe, '\\$&').replaceAll('|', '\\u007c')),
});
const STRINGS = { double: stringSerializer(/["\\]/g), single: stringSerializer(/['\\]/g) };

/** The end offset of the JSX tag or expression at `start`, or undefined if it is never closed. */
export function endOfJsx(source: string, start: number): number | undefined {
  const isTag = source[start] === '<';
  let depth = isTag ? 0 : 1;
  JSX_STEP.lastIndex = start + 1;
  for (let step = JSX_STEP.exec(source)?.[0]; step; step = JSX_STEP.exec(source)?.[0]) {
    if (step === '{') depth++;
    if (step === '}') depth--;
    if (depth === 0 && step === (isTag ? '>' : '}')) return JSX_STEP.lastIndex;
    if (depth < 0 || (depth === 0 && step === '<')) break;
  }
  return undefined;
}

/** Parses a JSX tag. Text in its attributes, and in plain strings within its expressions, becomes `inner` runs. */
export function readJsxTag(raw: string, textKeys: readonly string[] | undefined): Tag {
  const masked = maskExpressions(raw);
  const tag = readTag(raw, masked, { textKeys });
  if (tag.kept || masked === raw) return tag;
  let at = 0;
  const inner = (tag.inner ?? [raw]).flatMap((chunk) => {
    const start = at;
    at += rawOf(chunk).length;
    return typeof chunk === 'string' ? readStrings(chunk, masked.slice(start, at), textKeys) : [chunk];
  });
  return inner.length > 1 ? { ...tag, inner } : tag;
}

function readStrings(raw: string, masked: string, textKeys: readonly string[] | undefined): Chunk[] {
  const chunks: Chunk[] = [];
  let at = 0;
  for (const { 1: property, 2: key = property, 3: double, 4: value = double, indices } of raw.matchAll(
    STRING_PROPERTY,
  )) {
    const [start = 0, end = 0] = indices?.[3] ?? indices?.[4] ?? [];
    if (!key || !value || masked[end] !== '{' || !isTextProperty(key, value, textKeys)) continue;
    const parts = decodeParts(value, /\\./g, (escaped) => textPart(escaped, escaped.slice(1)));
    chunks.push(raw.slice(at, start), toRun(parts, double ? STRINGS.double : STRINGS.single, key));
    at = end;
  }
  return [...chunks, raw.slice(at)];
}

/** A JSX tag with its expressions blanked out, so that its attributes can be read as those of HTML. */
function maskExpressions(tag: string): string {
  let [masked, at] = ['', 0];
  const quoteOrBrace = /"[^"]*"|'[^']*'|\{/g;
  for (let match = quoteOrBrace.exec(tag); match; match = quoteOrBrace.exec(tag)) {
    if (match[0] !== '{') continue;
    const end = endOfJsx(tag, match.index) ?? tag.length;
    masked += tag.slice(at, match.index) + '{'.repeat(end - match.index);
    at = end;
    quoteOrBrace.lastIndex = end;
  }
  return masked + tag.slice(at);
}
