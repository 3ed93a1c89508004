import type { MailPiece, TemplateEngine } from './engine.ts';
import { razorPositions } from './razor-positions.ts';

const STYLE = /<style\b[\s\S]*?<\/style>/gi;
const AT_RULE =
  /(?<![@\w])@(?=-|(?:media|import|font-[a-z-]+|keyframes|supports|charset|page|viewport|namespace|layer|container|property|counter-style|scope)\b)/g;

const IN_PARENTHESES = /"(?:[^"\\\n]|\\.)*"|[^()"\n]/.source;
/** `@Url.Action("a")` or `@(a < b)`, with one more level of parentheses at most. */
const CALL = new RegExp(
  `(?<![\\w@])@(?!media|supports|container)[\\w.]*\\((?:${IN_PARENTHESES}|\\((?:${IN_PARENTHESES})*\\))*\\)`,
  'g',
);

const SIMPLE_EXPRESSION = /^@([\p{L}_][\p{L}\p{N}_]*(?:\??\.[\p{L}_][\p{L}\p{N}_]*)*)$/u;
/** An expression with no parentheses around it, which ends only where the next character cannot continue it. */
const OPEN_EXPRESSION = /(?<![\p{L}\p{N}@])(?:@@)*@[\p{L}_][\p{L}\p{N}_.?!]*(?:[([].*[)\]][\p{L}\p{N}_.?!]*)?$/u;
const CONTINUES = /^(?:[.?!]*[\p{L}\p{M}\p{N}\p{Pc}\p{Cf}([]|@)/u;
/** Prints nothing, and keeps its neighbours apart. */
const SEPARATOR = '@("")';

/** Razor: one file for each mail and language. */
export const razor: TemplateEngine = {
  plainText: /^(.+?)\.txt(?:\.cshtml)?$/i,
  code: CALL,
  comment: /(?<!@)@\*[\s\S]*?\*@/g,
  escapeCompiled: (html) => html.replace(STYLE, (style) => style.replace(AT_RULE, '@@')),
  positionsIn: razorPositions,

  escapeText({ value, isInTag }, { isHtml, position }) {
    // Razor 2 misreads `@@` in an attribute.
    const text = value.replaceAll('@', isInTag ? '&#64;' : '@@');
    // Within a block, a closing tag or the end of an `@:` line would lead back into C#.
    const escaped = text.replaceAll('<', isHtml || position === 'top' ? '<' : '@("<")');
    return position === 'line' ? escaped.replace(/\r\n|[\n\r\u0085\u2028\u2029]/g, '\n@:') : escaped;
  },

  join(all) {
    const pieces = all.filter(({ value }) => value !== '');
    let joined = '';
    for (const [at, piece] of pieces.entries()) {
      const next = pieces.slice(at + 1, at + 4).map(({ value }) => value.slice(0, 9));
      joined += separated(piece, joined.slice(-1), next.join(''));
    }
    return joined;
  },

  files: ({ name, isHtml }, mails) =>
    new Map(
      mails.map(({ language, text }, at) => [`${name}${at ? `.${language}` : ''}${isHtml ? '' : '.txt'}.cshtml`, text]),
    ),
};

/**
 * Keeps a piece of template apart from the text around it. `@Model.Name` before ".Length" would take that for code, and
 * after a letter it would be taken for a mail address.
 */
function separated({ from, value }: MailPiece, before: string, after: string): string {
  if (from === 'text') return value;
  const isGlued = /[\p{L}\p{N}]/u.test(before) && /^@[\p{L}_]/u.test(value);
  const isContinued = CONTINUES.test(after) && OPEN_EXPRESSION.test(value.slice(value.lastIndexOf('\n') + 1));
  if ((isGlued || isContinued) && SIMPLE_EXPRESSION.test(value)) return `@(${value.slice(1)})`;
  return (isGlued ? SEPARATOR : '') + value + (isContinued ? SEPARATOR : '');
}
