import { HTMLElement, type Node, NodeType, parse } from 'node-html-parser';
import type { Steps } from '../../../base/steps.ts';
import { append, type Chunk, hasLetter, markupPart, type Part, type Reading, spell, toRun } from '../core/parts.ts';
import { maskTemplates } from '../core/placeholders.ts';
import { isBlock } from './elements.ts';
import { refine } from './refine.ts';
import { readTag, withRest } from './tags.ts';
import { HTML_TEXT, readHtmlText } from './text.ts';

const PARSING = {
  comment: true,
  parseNoneClosedTags: true,
  blockTextElements: { script: true, style: true, textarea: true },
};
/** The numbered tags of react-i18next, which are no HTML. */
const NUMBERED_TAG = /<(\/?)\d(?=\d?\/?>)/g;
/** What only looks like a template expression, because it runs past the end of a script, a comment or a block. */
const NO_TEMPLATE = /<\/(?:script|style|code|pre)>|-->|^\{\{(?!!)[^"]*<\/(?:p|li|td|div|h\d)>/i;

const TAG_START = /<\/?([\w-]+)[^<>]*>/g;
const NEVER_OPEN = /^(?:hr|meta|col)$/;
const CLOSED_BY_SIBLING = /^(?:p|li|d[dt]|t[dhr]|option)$/;
const PLACE_DEPTH = 12;

/** A fragment, a whole document or MJML, with or without template expressions. */
export function* readHtml(value: string): Steps<Reading> {
  return { chunks: yield* readMaskedHtml(value, maskTemplates(value, NO_TEMPLATE)) };
}

/** `masked` is the value with its template expressions blanked out. Each block tag is a chunk of its own. */
export function* readMaskedHtml(value: string, masked: string): Steps<Chunk[]> {
  const chunks: Chunk[] = [];
  const blocks: string[] = [];
  let inline: Part[] = [];
  const place = (): string => ['html', ...blocks.slice(-PLACE_DEPTH)].join('/');
  const endParagraph = (): void => {
    if (inline.some((part) => part.inner || hasLetter(part.text)))
      chunks.push(toRun(refine(inline), HTML_TEXT, place()));
    else if (inline.length > 0) chunks.push(spell(inline));
    inline = [];
  };
  for (const part of yield* scan(value, masked.replace(NUMBERED_TAG, '<$1n'))) {
    yield part.raw.length;
    const { kind, name } = part;
    if (name === undefined || !isBlock(name)) {
      inline.push(part);
      continue;
    }
    endParagraph();
    chunks.push(part.inner ? toRun([part], HTML_TEXT, `${place()}<${name}>`) : part.raw);
    const distance = blocks.slice(-PLACE_DEPTH).reverse().indexOf(name);
    if (kind === 'close') blocks.length -= distance + 1;
    else if (kind === 'open' && !NEVER_OPEN.test(name) && !(distance === 0 && CLOSED_BY_SIBLING.test(name)))
      blocks.push(name);
  }
  endParagraph();
  return chunks;
}

/**
 * Every byte of the source as a part, in order. Only the parser's ranges are used: its tree has no place for stray
 * end tags, so those are read from the gaps between the nodes.
 */
function* scan(source: string, masked: string): Steps<Part[]> {
  const parts: Part[] = [];
  let at = 0;
  const take = (end: number): string => {
    const raw = source.slice(at, end);
    at = end;
    return raw;
  };
  const takeTag = (end: number): ReturnType<typeof readTag> => {
    const tag = masked.slice(at, end);
    return readTag(take(end), tag);
  };
  const takeEndTags = (end: number): void => {
    while (at < end) parts.push(takeTag(Math.min(end, masked.indexOf('>', at) + 1 || end)));
  };
  const pending: Node[] = parse(masked, PARSING).childNodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    const [start, end] = node.range;
    append(pending, node.childNodes.toReversed());
    if (start < at) continue;
    const before = at;
    takeEndTags(start);
    if (node instanceof HTMLElement) {
      const tag = takeTag(endOfStartTag(node, masked));
      parts.push(tag.kept ? withRest(tag, take(endOfElement(node, at, masked))) : tag);
    } else if (node.nodeType === NodeType.COMMENT_NODE || masked.startsWith('<![CDATA[', start)) {
      parts.push(markupPart('mark', take(end)));
    } else append(parts, readHtmlText(take(end), masked.slice(start, end)));
    yield at - before;
  }
  takeEndTags(source.length);
  return parts;
}

function endOfStartTag({ range, rawTagName, rawAttrs }: HTMLElement, source: string): number {
  return source.indexOf('>', range[0] + rawTagName.length + rawAttrs.length + (rawAttrs ? 2 : 1)) + 1 || source.length;
}

/** The range of an element that is never closed covers only its start tag. An inline one then ends with its block. */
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
