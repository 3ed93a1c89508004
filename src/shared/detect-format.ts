import { type JsonValue, tryParseJson } from './json.ts';

/** `rich-text` is a JSON document in one of the dialects of `rich-text.ts`; the others are strings. */
export type FormatName =
  'text' | 'html' | 'markdown' | 'mdx' | 'icu' | 'json' | 'xml' | 'slug' | 'direction' | 'rich-text';

/** Markdown code. A fence may be left open, and a backtick inside a word ("don`t") is taken for an apostrophe. */
const FENCE =
  /^[ \t>]{0,20}(?:[-*+] |\d\. )?(`{3,}(?![^\n]*`)|~{3,}(?![^\n]*~))[\s\S]*?(?:^[ \t>]{0,20}\1|(?![\s\S]))/gm;
const CODE_SPAN = /(?<![`\\a-z])(`{1,4})(?!`)(?:[^\n]|\n(?!\r?\n)){1,500}?(?<!`)\1(?!`)/gi;
const CODE_ELEMENT =
  /<(script|style|pre|code|kbd|samp|textarea)\b(?:(?!<\1)[\s\S])*?<\/\1>|<!--(?:(?!<!--)[\s\S])*?-->/gi;
const INDENTED_CODE = /\n\r?\n(?:(?: {4}|\t).*(?:\r?\n)?)+/g;

const ICU = /(?<!\{)\{\s{0,40}[\p{L}\p{N}_]{1,100}\s{0,40},\s{0,40}(?:plural|select|selectordinal)\s{0,40},/u;

const ELEMENTS = `a abbr article aside audio b blockquote body br button center cite code dd del details div dl dt em
  figcaption figure font footer form h[1-6] header hr html i iframe img input ins kbd label li main mark mj[\\w-]+ nav
  ol option p pre s script section select small span strong style su[bp] summary svg table t[dhr] title u ul video`;
const ATTRIBUTES = /\s[^<>=]*=[^<>]*|(?:\s+(?:open|controls|disabled|checked|required|hidden|download))*\s*\/?/.source;
const ENTITIES = `amp lt gt quot apos nbsp shy [mn]dash [lr][sd]quo [lr]aquo [lr]arr hellip middot bull copy reg trade
  euro pound deg times szlig [a-z](?:acute|grave|uml|circ|tilde|cedil) #\\d+ #x[\\da-f]+`;
const HTML = new RegExp(`<(?:!doctype|!--|/?${oneOf(ELEMENTS)}(?:${ATTRIBUTES})>)|&${oneOf(ENTITIES)};`, 'i');
const HTML_ROOT = new RegExp(
  `^(?:${oneOf(ELEMENTS)}|head|tbody|thead|template|picture|math|fieldset|address|noscript)$`,
  'i',
);
const XML_START = /^\s*(<\?xml\s[^<>]*>)?(?:\s*<[!?][^<>]*>){0,20}\s*<([A-Za-z_][\w:.-]*)(\s[^<>]*)?>(\s*<[A-Za-z_!])?/;
const STARTS_WITH_BLOCK = /^\s*<(?!(?:a|b|i|u|em|strong|img)\b)/i;

const MARKDOWN_BLOCKS = [
  /^(?:#{1,6} \S|~~~$|\|? ?:?-{3,}:? ?\||\|:?-+:?\||[-*] \[[ x]\] |:::+ ?[a-z]|!!! [a-z]+(?: "|\r?$))/m,
  /\S\r?\n={3,}\r?$/m,
  /^(?:(?:===\+?|\?\?\?\+? [a-z]+|--8<--) "|<<< @\/)/m,
  /^\ufeff?(?:---\r?\n[\w-]+:|\+\+\+\r?\n[\w-]+ ?=)/,
  /^ {0,3}\[\^[^\]\s]{1,100}\]: /m,
];
const DEFINITION = /^ {0,3}(\[[^[\]\n]{1,200}\]):\s{0,20}(<[^<>\n]*>|\S+)(?:\s{1,20}["'(].*["')])?[ \t]*$/gm;
const MARKDOWN_INLINES = [
  /\[(?:[^[\]]|\[[^[\]]{0,200}\]){0,500}\]\((?:<[^<>\n]{1,500}>|(?:[^\s()]|\([^\s()]{0,200}\)){1,2000})(?:\)|\s+["'(])/,
  /`code`|\S\[\^[\w-]{1,100}\]/,
  /(?<!\d)(\*\*|~~)[^\s*~][^\n*~]{0,500}(?<! )\1/,
  /(?<![^\s(])(\*|__?)\p{L}[^\n*_]{0,200}(?<=\p{Ll}[.!?]?)\1(?![^\s.,;:!?)])/u,
];

/** Signs of MDX. Prose may start with "import" or "export" too, so each pattern requires JavaScript syntax after it. */
const MDX = [
  /^import (?:(?:type )?(?:[\w$]+, ?)?(?:[\w$]+|\* as [\w$]+|\{[^{}]{0,2000}\}) from )?(['"])[^'"\s]+\1(?: with \{.*\})?;?[ \t]*(?:\/\/.*)?$/m,
  /^export (?:(?:const|let|var) (?:[\w$]+ ?=|[{[])|(?:async )?function\*? [\w$]+\(|(?:\*|\{[^{}]{0,2000}\}) from ['"])/m,
  /^export default (?:(?:async )?function\*? ?[\w$]* ?\(|class \w+ (?:extends|\{)|[{[]|\([^()]{0,500}\) ?=>|[\w$.]+(?:\(|;?[ \t]*$))/m,
  /<[A-Z][\w.]*\s[^<>]*=\{/,
];
/** A short phrase that is valid JavaScript only by chance, such as "export default settings". */
const LONE_PHRASE = /^(?:import|export) [a-z][\w '"]*\s*$/;
const COMPONENT = /^<\/[A-Z][a-z]\w*>\r?$/m;

/** The format that a value most likely has. Text is the fallback, and protects tags and placeholders too. */
export function detectFormat(value: JsonValue): FormatName {
  if (typeof value !== 'string') return 'rich-text';
  const structure = detectStructure(value);
  if (structure) return structure;
  if (!ICU.test(value)) return detectMarkup(value);
  const text = withoutCode(value);
  return ICU.test(hasMarkdownBlock(text) ? text.replace(INDENTED_CODE, '\n') : text) ? 'icu' : detectMarkup(value);
}

/** Whether the whole string is JSON, or looks like an XML document. */
export function detectStructure(value: string): 'json' | 'xml' | undefined {
  if (parseJsonText(value) !== undefined) return 'json';
  const [, declaration, root = '', attributes = '', child] = XML_START.exec(value) ?? [];
  if (!root || HTML_ROOT.test(root) || !value.trimEnd().endsWith(`</${root}>`)) return undefined;
  if (declaration || attributes.includes('xmlns')) return 'xml';
  // Without a declaration, a component of MDX or a custom element of HTML is more likely.
  const isComponent = root.includes('-') || (/^[A-Z]/.test(root) && /\n\s*\n|=\{/.test(value));
  return child && !isComponent ? 'xml' : undefined;
}

/** The object or array that a string holds as JSON, if it does. */
export function parseJsonText(text: string): JsonValue | undefined {
  return /^\s*(?:\{\s*"|\[\s*["[{])/.test(text) ? tryParseJson(text.replace(/^\ufeff/, '')) : undefined;
}

/** The most likely format of a string that is known not to be an ICU message. */
export function detectMarkup(value: string): 'text' | 'html' | 'markdown' | 'mdx' {
  const text = withoutCode(value);
  if (matchesAny(MDX, text) && !LONE_PHRASE.test(text)) return 'mdx';
  const isHtml = HTML.test(text);
  if (hasMarkdownBlock(text) || (COMPONENT.test(text) && !isHtml)) return 'markdown';
  if (isHtml && STARTS_WITH_BLOCK.test(value) && value.trimEnd().endsWith('>')) return 'html';
  return matchesAny(MARKDOWN_INLINES, text) ? 'markdown' : isHtml ? 'html' : 'text';
}

/** Replaces each code sample with a short marker, so that the syntax inside it is not mistaken for the value's own. */
function withoutCode(value: string): string {
  return value.replace(CODE_ELEMENT, '<code>').replace(FENCE, '~~~').replace(CODE_SPAN, '`code`');
}

function hasMarkdownBlock(text: string): boolean {
  return matchesAny(MARKDOWN_BLOCKS, text) || definesLink(text);
}

/**
 * Whether the text has a Markdown link definition. To rule out prose such as `[Error]: Failed`, its target must look
 * like an address, or its label must be used elsewhere.
 */
function definesLink(text: string): boolean {
  const definitions = [...text.matchAll(DEFINITION)];
  if (definitions.length === 0) return false;
  const used = new Set(text.toLowerCase().match(/\[[^[\]\n]{1,200}\](?!:)/g));
  return definitions.some(
    ([, label = '', to = '']) => /^[<#]|\/|\w[.:][a-z]/.test(to) || used.has(label.toLowerCase()),
  );
}

function matchesAny(patterns: readonly RegExp[], text: string): boolean {
  return patterns.some((pattern) => pattern.test(text));
}

function oneOf(words: string): string {
  return `(?:${words.replace(/\s+/g, '|')})`;
}
