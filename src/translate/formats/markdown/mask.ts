import { maskTemplates } from '../core/placeholders.ts';

// Syntax beyond CommonMark is replaced by filler of the same length before parsing, so that offsets in the tree still
// apply to the source. The extensions in `parsers.ts` recognize the filler.

/** Filler for syntax that is copied verbatim and ends a sentence. */
export const KEPT = '\ue000';
/** Filler for an MDX tag or expression, placed between `<` and `>`. */
export const JSX = '\ue001';

/** Matches fenced code, a code span or an escape, so that searches for other syntax can skip them. */
export const CODE =
  /^[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?(?<fence>`{3,}(?![^\n]*`)|~{3,})[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t\r]*$|(?![\s\S]))|(?<!`)(?<ticks>`+)(?!`)(?:[^\n]|\n(?![ \t\r>]*(?:\n|```))){1,2000}?(?<!`)\k<ticks>(?!`)|\\[\\`<{]/;

const ESM = /(?<![^\n]\r?\n)^(?:import|export)[ {*](?:[^\n]|\n(?![ \r]*\n(?![ \t})\]])))*/;
const JSX_START = new RegExp(`${CODE.source}|(?<esm>${ESM.source})|(?<jsx>\\{|<(?=[A-Za-z/>]))`, 'gm');
const JSX_STEP = /"(?:[^"\\]|\\.){0,5000}"|(?<!\w)'(?:[^'\\\n]|\\.){0,5000}'|`[^`]*`|\/\*[\s\S]{0,5000}?\*\/|[{}<>]/g;

/** A component tag alone on its line. Sites that use these parse the content between such tags as Markdown. */
const COMPONENT_LINE = /<(?<=^[ \t]{0,40}<)\/?[A-Z][a-z][\w.]*(?: (?:[^<>"\n]|"[^"\n]*")*)?\/?>(?=[ \t\r]*$)/gm;

const jsxOf = (length: number): string => `<${JSX.repeat(length - 2)}>`;
const kept = (text: string): string => KEPT.repeat(text.length);

const EXTENSIONS: [RegExp, (found: string, ...groups: string[]) => string][] = [
  // Display maths, alerts, tables of contents and lines that are one template expression
  [
    /(?<=^[ \t>]{0,40})(?:\$\$(?:[^$\n]|\n(?!\s*\n)){1,5000}\$\$|\[![A-Za-z]+\]|\[\[?_?(?:TOC|toc)_?\]\]?|\{x*\})(?= *$)/gm,
    kept,
  ],
  // A directive's title is parsed as a heading, and a footnote as a list item.
  [
    /(?<=^[ \t>]{0,40})(:{3,} ?[\w-]*\[?)([^\n]*?)((?:\]?\{[^{}\n]*\}|\])? ?)$/gm,
    (_, start = '', title = '', end = '') => `# ${kept(start.slice(2))}${title}${kept(end)}`,
  ],
  [/^\[\^[^\]\s]{1,100}\]:/gm, (found) => `- ${kept(found.slice(2))}`],
  // An item of a definition list, and a MkDocs admonition with its indented body, are parsed as list items too.
  [/^:(?= +\S)/gm, () => '-'],
  [
    /^(?:!!!|\?\?\?\+?)( [\w -]+"?)([^"\n]*)("? ?)$/gm,
    (found, _, title = '', end = '') => `- ${kept(found.slice(2 + title.length + end.length))}${title}${kept(end)}`,
  ],
  // The parser rejects a table whose delimiter row has trailing spaces.
  [/^([ \t>|:-]+)\|([ \t]+)$/gm, (found, row = '', space = '') => (row.includes('-') ? `${row}${space}|` : found)],
  // It also rejects a single-column table whose delimiter row has no closing bar.
  [/^(\| ?:?-*)[-:]{2}(?= *$)/gm, (_, start = '') => `${start}-|`],
  // Heading ids and attribute lists
  [/\\?\{(?:#[\p{L}\d_]|:|\.[a-z])[^{}\n]{0,200}\}/gu, kept],
  // Emphasis marks inside a bare address
  [/\bhttps?:\/\/[\w!#-'+-;=?@~]{1,2000}[\w/](?<!_)/g, (found) => found.replace(/[_~]/g, 'x')],
];

/** Returns the text that the parser is given: the source with non-CommonMark syntax masked, at the same offsets. */
export function maskMarkdown(source: string, mdx: boolean): string {
  const plain = source.replace(/[\ue000\ue001]/g, 'x');
  const masked = maskTemplates(
    mdx ? maskJsx(plain) : plain.replace(COMPONENT_LINE, (tag) => jsxOf(tag.length)),
    /`|\n\s*\n|^@\w+$|^<!/,
  ).replaceAll('\r', ' ');
  return EXTENSIONS.reduce((text, [pattern, mask]) => text.replace(pattern, mask), masked);
}

/** Blanks out the blockquote markers (`>`) on a block's continuation lines. */
export function unquote(masked: string): string {
  return masked.replace(/\n[ \t>]+/g, (prefix) => prefix.replaceAll('>', ' '));
}

function maskJsx(source: string): string {
  let [masked, at] = ['', 0];
  let failures = 0;
  JSX_START.lastIndex = 0;
  for (let match = JSX_START.exec(source); match; match = JSX_START.exec(source)) {
    const { esm, jsx } = match.groups ?? {};
    if (!esm && (!jsx || /^(?:\{#|<[a-z]+:\/\/)/.test(source.slice(match.index, match.index + 10)))) continue;
    const end = esm ? JSX_START.lastIndex : endOfJsx(source, match.index);
    // Each unclosed brace costs a scan to the end of the text, so give up after a few.
    if (end === undefined && ++failures > 20) break;
    if (end === undefined) continue;
    masked += source.slice(at, match.index) + (esm ? kept(esm) : jsxOf(end - match.index));
    at = end;
    JSX_START.lastIndex = end;
  }
  return masked + source.slice(at);
}

/** The end offset of the JSX tag or expression at `start`, or undefined if it is never closed. */
function endOfJsx(source: string, start: number): number | undefined {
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

/** A JSX tag with its expressions blanked out, so that its attributes can be read as those of HTML. */
export function maskProps(tag: string): string {
  let [masked, at] = ['', 0];
  for (const { 0: found, index } of tag.matchAll(/"[^"]*"|'[^']*'|\{/g)) {
    if (found !== '{' || index < at) continue;
    const end = endOfJsx(tag, index) ?? tag.length;
    masked += tag.slice(at, index) + '{'.repeat(end - index);
    at = end;
  }
  return masked + tag.slice(at);
}
