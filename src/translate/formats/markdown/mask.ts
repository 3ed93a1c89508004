import { maskTemplates } from '../core/placeholders.ts';
import { CODE_SHORTCODES, sourceOf } from '../core/syntaxes.ts';
import { EXTENSIONS, JSX, kept } from './extensions.ts';
import { endOfJsx } from './jsx.ts';

/** Matches fenced code, a code span or an escape, so that searches for other syntax can skip them. */
export const CODE =
  /^[ \t>]*(?:(?:[-*+]|\d+[.)]) +)?(?<fence>`{3,}(?![^\n]*`)|~{3,})[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t\r]*$|(?![\s\S]))|(?<!`)(?<ticks>`+)(?!`)(?:[^\n]|\n(?![ \t\r>]*(?:\n|```))){1,2000}?(?<!`)\k<ticks>(?!`)|\\[\\`<{]/;

const ESM = /(?<![^\n]\r?\n)^(?:import|export)[ {*](?:[^\n]|\n(?![ \r]*\n(?![ \t})\]])))*/;
/** In plain Markdown a paragraph may start with "import" or "export", so JavaScript must follow. */
const SURE_ESM =
  /(?=import (?:[\w$*, ]{0,200}(?:\{[^{}]{0,2000}\})? from )?['"][^'"\s]+['"];?[ \t\r]*$|export (?:(?:const|let) [\w$]+ ?=|(?:default )?function [\w$]*\(|default [\w$]+;|(?:\*|\{[^{}]{0,2000}\}) from ['"]))/;
/** An element that starts a line and holds code, data or file names rather than prose. */
const CODE_ELEMENT =
  /<(?<=^[ \t]{0,60}<)(?<element>CodeBlock|SyntaxHighlighter|Mermaid|FileTree|pre|script|style|svg)(?=[\s>])(?:(?!<\k<element>[\s>])[\s\S])*?<\/\k<element>>(?=[ \t\r]*$)/;
/**
 * A tag alone on its line, between which and its end tag sites parse Markdown: that of a component, or one with the
 * attribute `markdown`. An end tag right above a link definition counts too, or it would make raw HTML of that.
 */
const COMPONENT_LINE =
  /<(?<=^[ \t]{0,60}<)(?:\/?[A-Z][a-z][\w.]*|[a-z]+(?=[^<>\n]{0,300} markdown[ =>])|\/[a-z]+(?=>[ \r]*\n *\[[^\]\n]{1,200}\]: ))(?:\s(?:[^<>"]|"[^"]{0,2000}"){0,2000})?\/?>(?=[ \t\r]*$)/;

/** The arguments of a Hugo shortcode may hold code spans and blank lines, which end other template expressions. */
const HUGO_SHORTCODE = /\{\{[<%](?:(?!\{\{[<%])[\s\S])*?[>%]\}\}/;
const SHORTCODE = `(?<shortcode>${sourceOf(CODE_SHORTCODES)}|${HUGO_SHORTCODE.source})`;
const FOREIGN = {
  mdx: new RegExp(
    `${CODE.source}|${SHORTCODE}|(?<whole>${ESM.source}|${CODE_ELEMENT.source})|(?<jsx>\\{|<(?=[A-Za-z/>]))`,
    'gm',
  ),
  markdown: new RegExp(
    `${CODE.source}|${SHORTCODE}|(?<whole>^${SURE_ESM.source}${ESM.source})|(?<tag>${COMPONENT_LINE.source})`,
    'gm',
  ),
};

const jsxOf = (length: number): string => `<${JSX.repeat(length - 2)}>`;

/** Returns the text that the parser is given: the source with non-CommonMark syntax masked, at the same offsets. */
export function maskMarkdown(source: string, mdx: boolean): string {
  const plain = source.replace(/[\ue000-\ue002]/g, 'x');
  const masked = maskTemplates(maskForeign(plain, mdx), /`|\n\s*\n|^@\w+$|^<!/).replaceAll('\r', ' ');
  return EXTENSIONS.reduce((text, { pattern, mask }) => text.replace(pattern, mask), masked);
}

/** Blanks out the blockquote markers (`>`) on a block's continuation lines. */
export function unquote(masked: string): string {
  return masked.replace(/\n[ \t>]+/g, (prefix) => prefix.replaceAll('>', ' '));
}

/** Masks JavaScript, components and shortcodes, wherever they stand outside Markdown's own code. */
function maskForeign(source: string, mdx: boolean): string {
  const pattern = mdx ? FOREIGN.mdx : FOREIGN.markdown;
  let [masked, at] = ['', 0];
  let failures = 0;
  pattern.lastIndex = 0;
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const { shortcode, whole, tag, jsx } = match.groups ?? {};
    if (!(shortcode || whole || tag || jsx)) continue;
    if (jsx && /^(?:\{#|<[a-z]+:\/\/)/.test(source.slice(match.index, match.index + 10))) continue;
    const end = jsx ? endOfJsx(source, match.index) : pattern.lastIndex;
    // Each unclosed brace costs a scan to the end of the text, so give up after a few.
    if (end === undefined && ++failures > 20) break;
    if (end === undefined) continue;
    const length = end - match.index;
    masked += source.slice(at, match.index);
    masked += whole ? kept(whole) : shortcode ? `{${'x'.repeat(length - 2)}}` : jsxOf(length);
    at = end;
    pattern.lastIndex = end;
  }
  return masked + source.slice(at);
}
