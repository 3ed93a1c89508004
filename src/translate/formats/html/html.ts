import { HTMLElement, type Node, NodeType, parse } from 'node-html-parser';
import { pinSelectors } from '../core/choices.ts';
import {
  append,
  type Chunk,
  hasLetter,
  markupPart,
  type ParsedValue,
  type Part,
  serializeParts,
  toRun,
} from '../core/parts.ts';
import { maskTemplates } from '../core/placeholders.ts';
import { withShortcodeText } from '../core/shortcodes.ts';
import type { CutOptions } from '../format.ts';
import { readComment } from './block-comment.ts';
import { adjustBoundaries } from './boundaries.ts';
import { isBlock } from './elements.ts';
import { readTag, withRest } from './tags.ts';
import { HTML_TEXT, readHtmlText } from './text.ts';

const PARSING = {
  comment: true,
  parseNoneClosedTags: true,
  blockTextElements: { script: true, style: true, textarea: true },
};
/** The numbered tags of react-i18next, such as `<1>`. They are masked as `<n>` so that the HTML parser accepts them. */
const NUMBERED_TAG = /<(\/?)\d(?=\d?\/?>)/g;
/** Rules out a false template expression: one that runs past the end of a script, a comment or a block. */
const NO_TEMPLATE = /<\/(?:script|style|code|pre)>|-->|^\{\{(?!!)[^"]*<\/(?:p|li|td|div|h\d)>/i;

const TAG_START = /<\/?([\w-]+)[^<>]*>/g;
const NEVER_OPEN = /^(?:hr|meta|col)$/;
const CLOSED_BY_SIBLING = /^(?:p|li|d[dt]|t[dhr]|option)$/;
/** How many enclosing block elements are named in a run's `container`. */
const CONTAINER_DEPTH = 12;

/** What transcripts and lists put in brackets on a line of its own. */
const REMARK =
  /(?:ing|ed|s)$|^(?:applause|laughter|music|silence|pause|inaudible|crosstalk|sic|none|empty|blank|unknown|more|end)$/;
const PLURAL_SHORTCODE =
  /^(?:testimonials|reviews|events|posts|comments|breadcrumbs|tabs|categories|tags|news|pricing|listing)$/;

type TextKeys = CutOptions['textKeys'];

/** Whether a paragraph is only a lower-case word in brackets, which is a shortcode unless it reads as a remark. */
function isLoneShortcode(parts: readonly Part[]): boolean {
  if (parts.length > 8 || parts.some(({ inner, kind }) => inner || kind === 'open')) return false;
  const [, name] = /^\s*\[([a-z][a-z\d]{2,40})\]\s*$/.exec(parts.map(({ text }) => text).join('')) ?? [];
  return name !== undefined && (PLURAL_SHORTCODE.test(name) || !REMARK.test(name));
}

/** Parses an HTML fragment, a whole document or MJML, any of which may contain template expressions. */
export function readHtml(value: string, { textKeys }: CutOptions): ParsedValue {
  return { chunks: readMaskedHtml(value, maskTemplates(value, NO_TEMPLATE), textKeys) };
}

/** Splits HTML into block tags and the runs between them. `masked` is `value` with template expressions blanked out. */
export function readMaskedHtml(value: string, masked: string, textKeys: TextKeys): Chunk[] {
  const chunks: Chunk[] = [];
  const blocks: string[] = [];
  let inline: Part[] = [];
  const container = (): string => ['html', ...blocks.slice(-CONTAINER_DEPTH)].join('/');
  const endParagraph = (): void => {
    if (inline.some((part) => part.inner || hasLetter(part.text)) && !isLoneShortcode(inline)) {
      const parts = withShortcodeText(pinSelectors(adjustBoundaries(inline)), textKeys);
      chunks.push(toRun(parts, HTML_TEXT, container()));
    } else if (inline.length > 0) chunks.push(serializeParts(inline));
    inline = [];
  };
  for (const part of scan(value, masked.replace(NUMBERED_TAG, '<$1n'), textKeys)) {
    const { kind, name } = part;
    if (name === undefined || !isBlock(name)) {
      inline.push(part);
      continue;
    }
    endParagraph();
    chunks.push(part.inner ? toRun([part], HTML_TEXT, `${container()}<${name}>`) : part.raw);
    const distance = blocks.slice(-CONTAINER_DEPTH).reverse().indexOf(name);
    if (kind === 'close') blocks.length -= distance + 1;
    else if (kind === 'open' && !NEVER_OPEN.test(name) && !(distance === 0 && CLOSED_BY_SIBLING.test(name)))
      blocks.push(name);
  }
  endParagraph();
  return chunks;
}

/**
 * Splits the whole source into parts, in order. Only the parser's ranges are used, so nothing is normalized. Its tree
 * has no nodes for end tags, which are read from the gaps between nodes.
 */
function scan(source: string, masked: string, textKeys: TextKeys): Part[] {
  const parts: Part[] = [];
  let at = 0;
  const take = (end: number): string => {
    const raw = source.slice(at, end);
    at = end;
    return raw;
  };
  const takeTag = (end: number): ReturnType<typeof readTag> => {
    const tag = masked.slice(at, end);
    return readTag(take(end), tag, { textKeys });
  };
  const takeEndTags = (end: number): void => {
    while (at < end) parts.push(takeTag(Math.min(end, masked.indexOf('>', at) + 1 || end)));
  };
  const pending: Node[] = parse(masked, PARSING).childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [start, end] = node.range;
    append(pending, node.childNodes.toReversed());
    if (start < at) continue;
    takeEndTags(start);
    if (node instanceof HTMLElement) {
      const tag = takeTag(endOfStartTag(node, masked));
      parts.push(tag.kept ? withRest(tag, take(endOfElement(node, at, masked))) : tag);
    } else if (node.nodeType === NodeType.COMMENT_NODE) {
      parts.push(
        readComment(take(end), (html) => readMaskedHtml(html, maskTemplates(html, NO_TEMPLATE), textKeys), textKeys),
      );
    } else if (masked.startsWith('<![CDATA[', start)) {
      parts.push(markupPart('mark', take(end)));
    } else append(parts, readHtmlText(take(end), masked.slice(start, end)));
  }
  takeEndTags(source.length);
  return parts;
}

function endOfStartTag({ range, rawTagName, rawAttrs }: HTMLElement, source: string): number {
  return source.indexOf('>', range[0] + rawTagName.length + rawAttrs.length + (rawAttrs ? 2 : 1)) + 1 || source.length;
}

/**
 * Where an element ends. If it is never closed, a block ends with its last descendant, an inline one at the next block
 * tag.
 */
function endOfElement(element: HTMLElement, contentStart: number, source: string): number {
  let end = contentStart;
  if (element.range[1] > end || element.childNodes.length === 0) return Math.max(end, element.range[1]);
  if (isBlock(element.rawTagName.toLowerCase())) {
    for (let node: Node | undefined = element; node; node = node.childNodes.at(-1)) end = Math.max(end, node.range[1]);
    return end;
  }
  TAG_START.lastIndex = contentStart;
  for (let tag = TAG_START.exec(source); tag; tag = TAG_START.exec(source)) {
    if (isBlock(tag[1]?.toLowerCase() ?? '')) return tag.index;
  }
  return source.length;
}
