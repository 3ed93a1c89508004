import { compilePattern } from '../../../base/pattern.ts';
import { append, groupAt, type Part, type PartKind, serializeParts } from './parts.ts';
import { EMBEDDED_SYNTAXES, SYNTAX_HINT, sourceOf } from './syntaxes.ts';

export type Span = { start: number; end: number };

/** Finds the placeholders in a text, in order and without overlap. With `tags`, `<b>` and the like count too. */
export type PlaceholderFinder = (text: string, tags: boolean) => Span[];

const source = (...patterns: RegExp[]): string => patterns.map((pattern) => pattern.source).join('|');

const TAGS = /<\/?(?:[A-Za-z][\w:.-]*|\d+)(?:\s[^<>]*)?\/?>/.source;
const BUILT_IN = sourceOf(...EMBEDDED_SYNTAXES);
const PATTERNS = { plain: new RegExp(BUILT_IN, 'g'), tags: new RegExp(`${TAGS}|${BUILT_IN}`, 'g') };
const TEMPLATE = new RegExp(sourceOf(...EMBEDDED_SYNTAXES.filter(({ isTemplate }) => isTemplate)), 'g');

/** Template control flow, such as `{% if %}`. It ends a sentence, so that words cannot move into or out of a branch. */
const CONTROL = new RegExp(
  source(
    /^(?:\{%|\{#\s|<%(?![=-])|<\?(?!=|php echo)|<!|@[*{]|\}\s*else|@(?:if|for|foreach|while|switch|using|model|inject|inherits)[ (])/,
    /^\{\{[-~]?\s*(?:[#/^!]|[<%]\s*\/|(?:else|end)\s*[-~]?\}|(?:if|else|range|with|define|block)\s)/,
  ),
);

/** Returns a finder for the built-in placeholders and the user's `patterns`. Overlapping matches are merged. */
export function placeholderFinder(patterns: readonly string[] = []): PlaceholderFinder {
  if (patterns.length === 0) return findBuiltIn;
  const own = patterns.map((pattern) => compilePattern(pattern).findAll);
  return (text, tags) => {
    const all = [...own.flatMap((find) => find(text)), ...findBuiltIn(text, tags)].filter((s) => s.end > s.start);
    const spans: Span[] = [];
    for (const span of all.sort((a, b) => a.start - b.start)) {
      const last = spans.at(-1);
      if (last && span.start < last.end) last.end = Math.max(last.end, span.end);
      else spans.push(span);
    }
    return spans;
  };
}

function findBuiltIn(text: string, tags: boolean): Span[] {
  const spans: Span[] = [];
  if (!SYNTAX_HINT.test(text)) return spans;
  const pattern = tags ? PATTERNS.tags : PATTERNS.plain;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    spans.push({ start: match.index, end: pattern.lastIndex });
  }
  return spans;
}

/**
 * Replaces each template expression with `{xxx}` of the same length, so that a parser does not mistake a `>`, `"` or
 * `*` inside it for markup. Expressions that match `unless` are left as they are.
 */
export function maskTemplates(text: string, unless: RegExp): string {
  return text.replace(TEMPLATE, (found) => (unless.test(found) ? found : `{${'x'.repeat(found.length - 2)}}`));
}

/** Turns each placeholder within the text parts into a part of its own, which is sent as a token. */
export function protectPlaceholders(parts: readonly Part[], find: (text: string) => Span[]): Part[] {
  const result: Part[] = [];
  for (let at = 0; at < parts.length; ) {
    const start = at;
    while (parts[at]?.kind === 'text') at++;
    const stretch = parts.slice(start, at);
    const offsets = find(textOf(stretch)).flatMap((span) => [span.start, span.end]);
    for (const [index, group] of groupAt(stretch, offsets, (part) => part.text).entries()) {
      if (index % 2 === 0) append(result, group);
      else if (group.length > 0) result.push(toPlaceholder(serializeParts(group), textOf(group)));
    }
    const markup = parts[at++];
    if (markup) result.push(markup);
  }
  return result;
}

function textOf(parts: readonly Part[]): string {
  return parts.map((part) => part.text).join('');
}

function toPlaceholder(raw: string, text: string): Part {
  const [, bracket, slash, name] = /^([<[])(\/?)([\w:.-]+)/.exec(text) ?? [];
  let kind: PartKind = CONTROL.test(text) ? 'break' : /^(?:[{}]|%>)$/.test(text) ? 'open' : 'word';
  const isWhole = /\/[>\]]$|.\[\/[\w-]+\]$|^\[(?:[\w-]+:|[A-Za-z][a-z]+[A-Z])/s.test(text);
  if (name && !isWhole) kind = slash ? 'close' : 'open';
  if (bracket === '<' && name === 'br') kind = 'line';
  return { kind, raw, text, name: `${bracket}${name}` };
}
