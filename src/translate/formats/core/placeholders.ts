import { compilePattern } from '../../../base/pattern.ts';
import { append, groupAt, type Part, type PartKind, serializeParts } from './parts.ts';

export type Span = { start: number; end: number };

/** Finds the placeholders in a text, in order and without overlap. With `tags`, `<b>` and the like count too. */
export type PlaceholderFinder = (text: string, tags: boolean) => Span[];

const source = (...patterns: RegExp[]): string => patterns.map((pattern) => pattern.source).join('|');

// Every pattern is bounded, or stops at its own next opener, so that a scan takes linear time.
const TEMPLATES = source(
  /\{\{\{[^{}]*\}\}\}|\{\{(?:(?!\{\{)[\s\S])*?\}\}/, // Handlebars, Liquid, Go, i18next
  /\{%(?:(?!\{%)[\s\S])*?%\}|\{#\s(?:(?!\{#)[\s\S])*?#\}/, // Liquid, Jinja
  /<%(?:(?!<%)[\s\S])*?%>|<\?(?:(?!<\?)[\s\S])*?\?>/, // ERB, EJS, PHP
  /@\*(?:(?!@\*)[\s\S])*?\*@|@\{(?:[^{}]|\{[^{}]*\}){0,5000}\}/, // Razor comments and code
  /@(?:if|for|foreach|while|switch|using) ?\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\)){0,300}\)(?:\s{0,80}\{)?/,
  /\}\s{0,80}else(?: if ?\([^{}\n]{0,300}\))?\s{0,80}\{|(?<![^\n])@(?:model|using|inject|inherits) [A-Z][^\n]*/,
  /@\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*\))*\)){1,300}\)/,
  /(?<![\w@.])@[A-Za-z_]\w*(?:\??\.[A-Za-z_]\w*|\((?:[^()\n]|\([^()\n]*\)){0,300}\)|\[[^[\]\n]{1,80}\]){0,20}/,
  /<!(?:DOCTYPE|doctype|\[(?:end)?if)[^<>]*>/,
);
const VARIABLES = source(
  /[$#%]\{(?:[^{}\n]|\{[^{}\n]*\}){1,300}\}|\$t\((?:[^()\n]|\([^()\n]*\)){1,300}\)/,
  /\{(?:[^{}\n]|\{[^{}\n]*\}){0,300}\}/,
  /(?<!\d)%[A-Za-z_][\w.-]{1,60}%(?![sd]\b)|\*\|[\w:]{1,60}\|\*|(?<!\w)__[A-Z][A-Z\d_]{0,60}__|\$[A-Z_][A-Z\d_]{1,60}\$/,
  /%%|%#@\w{1,60}@|%(?:\d{1,2}\$|\(\w{1,60}\)|<\w{1,60}>|\[\d\])[-+0#]?\d{0,3}(?:\.\d{1,3})?(?:ll?|h)?[a-zA-Z@]/,
  /(?<!\d)%[-+0#]?\d{0,3}(?:\.(?:\d{1,3}|\*))?(?:(?:ll?|h|z)?[sdi@]|(?:ll?|h|z)?[fuxXoeEgGcvq](?![a-z]))/,
  /(?<![\w$])\$(?![A-Z]{2,3}\b)[A-Za-z_]\w+|(?<![\w:]):[a-z][a-z\d_+-]{0,40}:(?![\w:])/,
);
const SHORTCODES = source(
  /\[\/[A-Za-z][\w-]{0,40}\]|\[[A-Za-z][\w-]{0,40}(?: [\w-]{1,40})?=[^[\]\n]{1,500}\]/,
  /\[[a-z]{1,40}_[\w-]{1,40}\]|\[[A-Za-z][\w-]{0,40} ?\/\]|\[(?<code>[A-Za-z][\w-]{0,40})\](?=[\s\S]{0,500}?\[\/\k<code>\])/,
);
/** One character of a URL: anything but white space, quotes, brackets and scripts that are written without spaces. */
const URL_CHARACTER = /[^\s<>"()[\]{}`“”«»\u2e80-\ud7ff\uff00-\uffff]/.source;
const ADDRESSES = source(
  new RegExp(
    `(?:(?:https?|s?ftp|wss?|file)://|(?<![A-Za-z\\d])www\\.(?=\\w)|mailto:|\\btel:(?=[+\\d]))` +
      `(?:${URL_CHARACTER}|\\(${URL_CHARACTER}{0,200}\\)|\\{\\{[^{}]{0,200}\\}\\}|\\{\\w{1,60}\\}){1,4000}(?<![.,;:!?'’*…])`,
  ),
  /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,8}/,
  /(?<![\w@./-])(?:[A-Za-z\d-]{1,63}\.){1,5}(?:com|org|net|io|dev|edu|gov)\b(?:\/[\w/.#?=&%~+-]{0,500}[\w/])?/,
);
/** Stray delimiters. They are protected too, so that a translation cannot complete them into an expression. */
const STRAY_DELIMITERS = source(/[{}]|<%|%>|<\?/);
const TAGS = source(/<\/?(?:[A-Za-z][\w:.-]*|\d+)(?:\s[^<>]*)?\/?>/);

const BUILT_IN = [TEMPLATES, VARIABLES, SHORTCODES, ADDRESSES, STRAY_DELIMITERS].join('|');
const PATTERNS = { plain: new RegExp(BUILT_IN, 'g'), tags: new RegExp(`${TAGS}|${BUILT_IN}`, 'g') };
const TEMPLATE = new RegExp(TEMPLATES, 'g');
/** A quick test that spares most texts the full search. */
const HINT = /[{}%<@$[|]|__|:\S|www\.|\.(?:com|org|net|io|dev|edu|gov)/;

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
  if (!HINT.test(text)) return spans;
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
  if (name && !/\/[>\]]$/.test(text)) kind = slash ? 'close' : 'open';
  if (bracket === '<' && name === 'br') kind = 'line';
  return { kind, raw, text, name: `${bracket}${name}` };
}
