import { detectMarkup } from '../../shared/detect-format.ts';
import { mergeSequence } from './merge-sequence.ts';

const BLOCK =
  'p|h[1-6]|li|[uod]l|d[dt]|blockquote|div|section|article|aside|figure|figcaption|table|t[rdh]|thead|tbody|tfoot';
/** In HTML a paragraph ends with a block's end tag, before a start tag of one, or before a blank line. */
const HTML_BOUNDARY = new RegExp(
  `(?<=</(?:${BLOCK})>)|(?<!\\s)(?=\\s*<(?:${BLOCK})[\\s>]|[ \\t\\r]*\\n[ \\t\\r]*\\n)`,
  'i',
);
const LINE_BOUNDARY = /(?<!\s)(?=[ \t]*\r?\n)/;
const BLOCK_TAG = new RegExp(`<(/?)(${BLOCK})[\\s>]`, 'gi');

/**
 * Merges two edits of a text by paragraph: a block of HTML, or else a line. Where both changed a paragraph it keeps
 * mine, and `hasConflict` is true. Returns `undefined` if the edits cannot be combined.
 */
export function mergeText(
  base: string,
  mine: string,
  theirs: string,
): { text: string; hasConflict: boolean } | undefined {
  const isHtml = detectMarkup(base) === 'html';
  // Each paragraph carries the white space before it. The first is given some, so that it can become the second.
  const gap =
    [base, mine, theirs]
      .map((it) => (isHtml ? /(?<=>)\s*(?=<(?!\/))/ : /(?:\r?\n)+(?=.)/).exec(it)?.[0])
      .find((it) => it !== undefined) ?? '';
  const split = (text: string): string[] => (gap + text).split(isHtml ? HTML_BOUNDARY : LINE_BOUNDARY);
  let hasConflict = false;
  const merged = mergeSequence(split(base), split(mine), split(theirs), (_, own) => {
    hasConflict = true;
    return own;
  })?.join('');
  if (merged === undefined || (isHtml && isNested(mine) && isNested(theirs) && !isNested(merged))) return undefined;
  return { text: merged.startsWith(gap) ? merged.slice(gap.length) : merged.trimStart(), hasConflict };
}

/** Whether every block is closed, and in the right order. */
function isNested(html: string): boolean {
  const open: string[] = [];
  for (const [, slash, tag = ''] of html.matchAll(BLOCK_TAG)) {
    if (!slash) open.push(tag.toLowerCase());
    else if (open.pop() !== tag.toLowerCase()) return false;
  }
  return open.length === 0;
}
