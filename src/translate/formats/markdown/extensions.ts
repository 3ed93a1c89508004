/**
 * The registry of syntax that site generators add to Markdown. Each is replaced by CommonMark or by filler of the same
 * length before parsing, so that offsets in the tree still apply to the source. `parsers.ts` recognizes the filler.
 */

/** Filler for syntax that is copied verbatim and ends a sentence. */
export const KEPT = '\ue000';
/** Filler for an MDX tag or expression, placed between `<` and `>`. */
export const JSX = '\ue001';
/** Filler for an attribute list that must stay attached to the link, image or code span before it. */
export const ATTACHED = '\ue002';

export const kept = (text: string): string => KEPT.repeat(text.length);

interface MarkdownExtension {
  name: string;
  /** Runs on text in which template expressions read `{xxx}`, and a carriage return is a space. */
  pattern: RegExp;
  /** Returns what the parser sees in place of a match. It must have the same length. */
  mask(found: string, ...groups: string[]): string;
}

/** Matches a whole line, after its indentation and quote marks. */
const line = ({ source }: RegExp): RegExp => new RegExp(`(?<=^[ \\t>]{0,60})(?:${source})(?= *$)`, 'gm');
/** The same for the first line of a block, which may follow a list marker. */
const opening = ({ source }: RegExp): RegExp =>
  new RegExp(`(?=[!?=:/])(?<=^[ \\t>]{0,60}(?:(?:[-*+:]|\\d{1,3}\\.) {1,4})?)(?:${source})(?= *$)`, 'gm');

/** Makes a heading of a block's title, after `marker`. */
const titled =
  (marker: string) =>
  (_: string, start = '', title = '', end = ''): string =>
    `${marker}${kept(start.slice(marker.length))}${title}${kept(end)}`;

export const EXTENSIONS: readonly MarkdownExtension[] = [
  { name: 'display maths', pattern: line(/\$\$(?:[^$\n]|\n(?!\s*\n)){1,5000}\$\$/), mask: kept },
  {
    name: 'display maths of LaTeX',
    pattern: line(/\\{1,2}\[ *\n(?:[^\n]+\n){1,100}?[ \t>]*\\{1,2}\]|\\{1,2}\[[^\n]{0,500}[\\^_=][^\n]{0,500}\\\]/),
    mask: kept,
  },
  {
    // CommonMark would take the rest of the line for raw HTML, and the next line for a new paragraph.
    name: 'a comment in front of text',
    pattern: /<(?<=^[ \t>]{0,60}(?:(?:[-*+:]|\d{1,3}\.) {1,4})?<)!--(?:(?!-->)[^\n]){0,300}-->(?= *[^\s<])/gm,
    mask: kept,
  },
  { name: 'a table of contents', pattern: line(/\[\[?_?(?:TOC|toc)_?\]\]?/), mask: kept },
  { name: 'a line of template expressions', pattern: line(/\{x*\}/), mask: kept },
  { name: 'an alert or callout', pattern: line(/(\[![A-Za-z]+\][+-]?)( [^\n]*|)()/), mask: titled('# ') },
  {
    name: "MkDocs' includes",
    pattern: line(/-+8<-+ *\n(?:[^\n]*\n){1,50}?[ \t>]*-+8<-+|;?-+8<-+ [^\n]*|\{![^{}\n]+!\}/),
    mask: kept,
  },
  { name: "VitePress's includes", pattern: line(/<<< ?\S[^\n]*/), mask: kept },
  {
    name: 'a reference of mkdocstrings, with its options',
    pattern: line(/::: ?\w+(?:\.\w+)+ *(?:\n(?: {2}|\t)[^\n]*){0,100}/),
    mask: kept,
  },
  {
    name: 'a container or directive',
    pattern: opening(/((?::{3,} {0,3}[\w-]*|::[a-z][\w-]*|::(?= *$))\[?)([^\n]*?)((?:\]?\{[^{}\n]*\}|\])?)/),
    mask: (found, ...groups) => (found.length > 2 ? titled('# ')(found, ...groups) : kept(found)),
  },
  {
    name: 'a block of Python-Markdown, with its options',
    pattern: opening(/(\/{3,}(?: ?html ?\|[^\n]*| ?[\w-]+(?: ?\|)?|(?= *$)))([^\n]*)((?:\n {4,}[\w-]+:[^\n]*){0,20})/),
    mask: titled('# '),
  },
  {
    // As a list item, its indented body is not taken for code.
    name: 'an admonition or content tab of MkDocs',
    pattern: opening(
      /((?:!!!|\?\?\?\+?) ?[\w-][\w -]{0,80}"|===[!+]{0,2} +")([^\n]*)(")|(?:!!!|\?\?\?\+?) [\w-][\w -]{0,80}/,
    ),
    mask: (found, start = found, title = '', end = '') => titled('-  # ')(found, start, title, end),
  },
  {
    name: 'a footnote',
    pattern: /\[(?<=^ {0,60}\[)\^[^\]\s]{1,100}\]:/gm,
    mask: (found) => `- ${kept(found.slice(2))}`,
  },
  { name: 'an abbreviation', pattern: /^\*\[[^\]\n]{1,100}\]:/gm, mask: (found) => `# ${kept(found.slice(2))}` },
  { name: 'an item of a definition list', pattern: /:(?<=^[ \t]{0,60}:)(?=[ \t]+\S)/gm, mask: () => '-' },
  {
    name: 'the attributes of a link, image or code span',
    pattern: /\{(?<=[)\]`]\{)(?! ?#)(?=:| ?\.[a-z]|[^{}\n]{0,100}\w=)[^{}\n]{0,300}\}/g,
    mask: (found) => ATTACHED.repeat(found.length),
  },
  {
    name: 'the id or attributes of a block',
    pattern:
      /\\?\{(?:#[\p{L}\d_]|:|\.[a-z]|(?<!:\{) [#.]\p{L}|(?<!\S\{) ?[\w-]+=(?=[^{}\n]{0,200}\} *$))[^{}\n]{0,200}\}/gmu,
    mask: kept,
  },
  {
    name: 'emphasis marks inside a bare address',
    pattern: /\bhttps?:\/\/[\w!#-'+-;=?@~]{1,2000}[\w/](?<!_)/g,
    mask: (found) => found.replace(/[_~]/g, 'x'),
  },
];
