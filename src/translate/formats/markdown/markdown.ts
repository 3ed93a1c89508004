import type { SyntaxNode, Tree } from '@lezer/common';
import { DragomanError } from '../../../base/errors.ts';
import { append, type Chunk, type ParsedValue, type Part, toRun } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { readMaskedHtml } from '../html/html.ts';
import { relink } from './anchors.ts';
import { readFrontMatter } from './front-matter.ts';
import { normalizeLabel, readInline, readTitle } from './inline.ts';
import { maskMarkdown, unquote } from './mask.ts';
import { parseBlocks } from './parsers.ts';
import { markdownSerializers } from './serializers.ts';

const MAX_DEPTH = 100;
const TOO_DEEP = new RegExp(`^(?:[ \\t]{0,3}(?:>|[-*+] |\\d{1,9}[.)] )){${MAX_DEPTH + 1}}`, 'm');
const HAS_TEXT = /^(?:Paragraph|Task|TableCell|Flow|HTMLBlock|LinkTitle|(?:ATX|Setext)Heading\d)$/;

/** Parses CommonMark and GitHub Flavored Markdown. */
export function readMarkdown(value: string, options: CutOptions): ParsedValue {
  return read(value, false, options);
}

export function readMdx(value: string, options: CutOptions): ParsedValue {
  return read(value, true, options);
}

function read(value: string, mdx: boolean, options: CutOptions): ParsedValue {
  const { chunks, headings } = readDocument(value, mdx, options);
  const headingsOf = (text: string): Part[][] => readDocument(text, mdx, options).headings;
  return { chunks, finish: (text) => relink(text, headings, () => headingsOf(text)) };
}

function readDocument(value: string, mdx: boolean, options: CutOptions): { chunks: Chunk[]; headings: Part[][] } {
  if (TOO_DEEP.test(value))
    throw new DragomanError('invalid', `The Markdown nests more than ${MAX_DEPTH} lists or quotes`);
  const { chunks, length } = readFrontMatter(value, options);
  const bom = length === 0 && value.startsWith('\ufeff') ? '\ufeff' : '';
  const source = value.slice(length + bom.length);
  const masked = maskMarkdown(source, mdx);
  const { textBlocks, labels } = findTextBlocks(parseBlocks(masked, mdx), source, masked);
  const { block, inline, line, context } = markdownSerializers(labels, mdx, options.textKeys);
  const headings: Part[][] = [];
  let at = 0;
  chunks.push(bom);
  for (const { name, from, to, isHeading } of textBlocks) {
    const [raw, mask] = [source.slice(from, to), masked.slice(from, to)];
    const gap = source.slice(at, from);
    chunks.push(gap);
    at = to;
    if (name === 'LinkTitle') append(chunks, readTitle(raw));
    else if (name === 'HTMLBlock')
      append(chunks, readMaskedHtml(raw, /> *$/.test(gap.slice(-9)) ? unquote(mask) : mask, options.textKeys));
    else {
      const parts = readInline(raw, mask, context);
      const isCell = name === 'TableCell';
      // What is masked, such as a template or a container's options, may have line ends even in a heading.
      const withinLine = /[\r\n]/.test(raw) ? inline : line;
      chunks.push(toRun(parts, isCell || name.startsWith('ATX') ? withinLine : block, isCell ? 'cell' : 'markdown'));
      if (isHeading) headings.push(parts);
    }
  }
  chunks.push(source.slice(at));
  return { chunks, headings };
}

/** `isHeading` is false for the title of a container, which is only parsed as a heading and has no anchor. */
type TextBlock = { name: string; from: number; to: number; isHeading: boolean };

/** Lists the blocks that contain text, and the labels of the link definitions. */
function findTextBlocks(
  blocks: Tree,
  source: string,
  masked: string,
): { textBlocks: TextBlock[]; labels: Set<string> } {
  const textBlocks: TextBlock[] = [];
  const labels = new Set<string>();
  blocks.iterate({
    enter({ name, from, to, node }) {
      if (name === 'LinkLabel') labels.add(normalizeLabel(source.slice(from + 1, to - 1)));
      if (!HAS_TEXT.test(name)) return true;
      textBlocks.push(toTextBlock(node, source, masked));
      return false;
    },
  });
  return { textBlocks, labels };
}

/** The range of a block's text, without heading marks, task boxes and surrounding white space. */
function toTextBlock(node: SyntaxNode, source: string, masked: string): TextBlock {
  const { name } = node;
  let { from, to } = node;
  if (name === 'Task' || name.startsWith('ATX')) from = node.firstChild?.to ?? from;
  const closing = name.includes('Heading')
    ? node.getChildren('HeaderMark').find((mark) => mark.from > from)
    : undefined;
  if (closing) to = name.startsWith('ATX') ? closing.from : masked.lastIndexOf('\n', closing.from);
  while (from < to && /[ \t\n]/.test(masked.charAt(from))) from++;
  while (to > from && /[ \t\n]/.test(masked.charAt(to - 1))) to--;
  return { name, from, to, isHeading: name.startsWith('ATX') ? source[node.from] === '#' : name.startsWith('Setext') };
}
