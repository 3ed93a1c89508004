import type { JsonValue } from '../../base/json.ts';
import type { FormatName } from './format.ts';

const ICU = /(?<!\{)\{\s{0,40}[\p{L}\p{N}_]{1,100}\s{0,40},\s{0,40}(?:plural|select|selectordinal)\s{0,40},/u;
const HTML =
  /<(?:!doctype|!--|\/?(?:a|abbr|article|b|blockquote|body|br|button|code|dd|del|details|div|em|figure|font|form|h[1-6]|hr|html|i|iframe|img|input|kbd|label|li|mark|mj[\w-]+|ol|option|p|pre|s|script|section|small|span|strong|style|su[bp]|svg|table|t[dhr]|title|u|ul|video)(?:\s[^<>]*=[^<>]*|\s*\/?)>)|&(?:amp|lt|gt|quot|nbsp|[mn]dash|[lr][sd]quo|hellip|copy|[a-z](?:acute|grave|uml)|#\d+|#x[\da-f]+);/i;
const STARTS_WITH_BLOCK = /^\s*<(?!(?:a|b|i|u|em|strong|img)\b)/i;
const MARKDOWN_BLOCK =
  /^(?:#{1,6} \S|```|~~~|\[[^\]\n]{1,200}\]: \S+\r?$|\|? ?:?-{3,}:? ?\||\|:?-+:?\||[-*] \[[ x]\] )|(?<![\s\S])\ufeff?---\r?\n[\w-]+:/m;
const MARKDOWN_INLINE =
  /\[[^[\]\n]{0,500}\]\([^\s()]{1,500}[ )]|`[^`\n]{1,200}`|(\*\*|~~)[^\s*~][^\n*~]{0,500}(?<! )\1|(?<![^\s(])(\*|__?)\p{L}[^\n*_]{0,200}(?<=\p{Ll}[.!?]?)\2(?![^\s.,;:!?)])/u;
const MDX = /^import .{1,200} from ['"]|^export (?:const|default|function) |<[A-Z][\w.]*(?: [^<>]*=\{)/m;
const COMPONENT = /^<\/[A-Z][a-z]\w*>\r?$/m;
const CODE = /```[\s\S]*?```|<(script|style|pre|code)\b(?:(?!<\1)[\s\S])*?<\/\1>/gi;

/** The format that a value most likely has. Text is the fallback, and protects tags and placeholders too. */
export function detectFormat(value: JsonValue): FormatName {
  if (typeof value !== 'string') return 'rich-text';
  if (ICU.test(value)) return 'icu';
  const outsideCode = value.replace(CODE, (code) => (code.startsWith('`') ? '```' : '<code>'));
  if (MDX.test(outsideCode)) return 'mdx';
  if (MARKDOWN_BLOCK.test(outsideCode) || (COMPONENT.test(outsideCode) && !HTML.test(outsideCode))) return 'markdown';
  const isHtml = HTML.test(outsideCode);
  if (isHtml && STARTS_WITH_BLOCK.test(value) && value.trimEnd().endsWith('>')) return 'html';
  return MARKDOWN_INLINE.test(outsideCode) ? 'markdown' : isHtml ? 'html' : 'text';
}
