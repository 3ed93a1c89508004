import type { SyntaxNode } from '@lezer/common';
import { decodeHTML } from 'entities/decode';
import {
  append,
  type Chunk,
  type Dialect,
  decodeParts,
  markupPart,
  type Part,
  type Run,
  textPart,
  toRun,
} from '../core/parts.ts';
import { TITLE } from './escape.ts';
import { joinKept, readInlineTag } from './inline-html.ts';
import { maskProps, unquote } from './mask.ts';
import { inlineNodes } from './parsers.ts';

/** A line end with the indentation and quote marks after it, or a stretch of white space. */
const SPACE = /\\ ?\n[ \t]*|[ \t]*\n[ \t]*|[ \t]{2,}|\t/g;
const BRACKETS = /(?<![\]\\])\[(?!\^)[^[\]`]*(?<!\\)\](?![([])/g;
const ESCAPE = /\\[!-/:-@[-`{-~]|&#?\w{1,30};/g;

export interface InlineContext {
  /** The labels that have a definition, as `normalizeLabel` gives them. */
  labels: ReadonlySet<string>;
  /** For the description of an image. */
  alt: Dialect;
}

export function normalizeLabel(label: string): string {
  return label.replace(/\s+/g, ' ').trim().toLowerCase();
}

/** The title of a link or a definition, with its quotes. */
export function readTitle(raw: string): Chunk[] {
  if (raw.includes('\n')) return [raw];
  return [raw.slice(0, 1), toRun(decodeParts(raw.slice(1, -1), ESCAPE, readEscape), TITLE, 'title'), raw.slice(-1)];
}

function readEscape(raw: string): Part {
  return textPart(raw, raw.startsWith('&') ? decodeHTML(raw) : raw.slice(1));
}

function readSpace(raw: string): Part {
  return /^\\|^[ \t]* {2}\r?\n/.test(raw) ? markupPart('line', raw) : textPart(raw, ' ');
}

/** Reads the content of a paragraph, heading or cell. Emphasis is named after its mark. */
export function readInline(source: string, masked: string, context: InlineContext): Part[] {
  return new InlineReader(source, maskBrackets(source, unquote(masked), context.labels), context).read();
}

/** The parser takes any brackets for a link, and so misses the real link in `[fetch(url[, options])](#fetch)`. */
function maskBrackets(source: string, masked: string, labels: ReadonlySet<string>, depth = 4): string {
  const result = masked.replace(BRACKETS, (found, at: number) => {
    const isWikiLink = masked[at - 1] === '[' && masked[at + found.length] === ']';
    return isWikiLink || labels.has(normalizeLabel(source.slice(at + 1, at + found.length - 1)))
      ? found
      : `;${found.slice(1, -1)};`;
  });
  return result === masked || depth === 0 ? result : maskBrackets(source, result, labels, depth - 1);
}

class InlineReader {
  readonly #source: string;
  readonly #masked: string;
  readonly #context: InlineContext;
  #parts: Part[] = [];
  #at = 0;
  #offset = 0;
  #inImage = false;

  constructor(source: string, masked: string, context: InlineContext) {
    this.#source = source;
    this.#masked = masked;
    this.#context = context;
  }

  read(): Part[] {
    for (const { node, offset } of inlineNodes(this.#masked)) {
      this.#offset = offset;
      this.#node(node);
    }
    this.#text(this.#source.length - this.#offset);
    return splitLabelled(joinKept(this.#parts));
  }

  /** The source from where reading has got to, up to a node's position. */
  #take(to: number): string {
    const raw = this.#source.slice(this.#at, this.#offset + to);
    this.#at += raw.length;
    return raw;
  }

  #text(to: number): void {
    const masked = this.#masked.slice(this.#at, this.#offset + to);
    append(this.#parts, decodeParts(this.#take(to), SPACE, readSpace, masked));
  }

  #node(node: SyntaxNode): void {
    const { name } = node;
    if (name === 'Link' || (name === 'Image' && !this.#inImage)) this.#link(node);
    else if (/^(?:Emphasis|StrongEmphasis|Strikethrough)$/.test(name)) this.#emphasis(node);
    else {
      this.#text(node.from);
      const masked = this.#masked.slice(this.#at, this.#offset + node.to);
      this.#parts.push(readAtom(name, this.#take(node.to), masked));
    }
  }

  #between(open: SyntaxNode, close: SyntaxNode): void {
    for (let child = open.nextSibling; child && child.from < close.from; child = child.nextSibling) this.#node(child);
    this.#text(close.from);
  }

  #emphasis({ firstChild: open, lastChild: close }: SyntaxNode): void {
    if (!open || !close) return;
    this.#text(open.from);
    const mark = this.#take(open.to);
    this.#parts.push(markupPart('open', mark, mark));
    this.#between(open, close);
    this.#parts.push(markupPart('close', this.#take(close.to), mark));
  }

  #link(node: SyntaxNode): void {
    const [open, close] = node.getChildren('LinkMark');
    if (!open || !close) return;
    const label = this.#source.slice(this.#offset + open.to, this.#offset + close.from);
    const isShortcut = node.to - close.to === 0 || (node.to - close.to === 2 && node.getChild('LinkLabel') !== null);
    if (isShortcut && !this.#context.labels.has(normalizeLabel(label))) {
      // Brackets with no definition, as in `[sic]`, are text.
      this.#between(open, close);
      return;
    }
    this.#text(node.from);
    const outer = this.#parts;
    const start = markupPart('open', this.#take(open.to), 'link');
    const isImage = node.name === 'Image';
    if (isImage) [this.#parts, this.#inImage] = [[], true];
    else outer.push(start);
    this.#between(open, close);
    const end = this.#target(node);
    // The words are the label too. Once they are translated, the label has to be spelled out.
    if (isShortcut) end.rewritten = `][${label.replace(/\s*\n[\s>]*/g, ' ')}]`;
    outer.push(isImage ? toImage(start, toRun(this.#parts, this.#context.alt), end) : end);
    if (isImage) [this.#parts, this.#inImage] = [outer, false];
  }

  #target(link: SyntaxNode): Part {
    const title = link.getChild('LinkTitle');
    if (!title) return markupPart('close', this.#take(link.to), 'link');
    const [before, quoted, after] = [this.#take(title.from), this.#take(title.to), this.#take(link.to)];
    return { ...markupPart('close', before + quoted + after, 'link'), inner: [before, ...readTitle(quoted), after] };
  }
}

function toImage(start: Part, alt: Run, end: Part): Part {
  const inner = [start.raw, alt, ...(end.inner ?? [end.rewritten ?? end.raw])];
  return { ...markupPart('mark', start.raw + alt.raw + end.raw, 'image'), inner };
}

function readAtom(name: string, raw: string, masked: string): Part {
  if (name === 'Escape' || name === 'Entity') return readEscape(raw);
  if (name === 'HTMLTag') return readInlineTag(raw, masked);
  if (name === 'Jsx' && raw.startsWith('<')) return readInlineTag(raw, maskProps(raw));
  if (name === 'Kept') return markupPart('break', raw);
  return markupPart(name === 'Footnote' || name === 'Comment' || raw.startsWith('{/*') ? 'mark' : 'word', raw, name);
}

/** Lines that each start with a bold label, as in `**Name:** Rose`, are no wrapped sentence. */
function splitLabelled(parts: Part[]): Part[] {
  const isLabel = (part: Part | undefined): boolean => part?.kind === 'open' && part.raw === '**';
  if (!isLabel(parts[0])) return parts;
  return parts.map((part, at) =>
    part.text === ' ' && part.raw.includes('\n') && isLabel(parts[at + 1]) ? markupPart('break', part.raw) : part,
  );
}
