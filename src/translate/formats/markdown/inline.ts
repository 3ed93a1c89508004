import type { SyntaxNode } from '@lezer/common';
import { decodeHTML } from 'entities/decode';
import { pinSelectors } from '../core/choices.ts';
import {
  append,
  type Chunk,
  decodeParts,
  markupPart,
  type Part,
  type Serializer,
  serializeParts,
  type TextRun,
  textPart,
  toRun,
} from '../core/parts.ts';
import { withShortcodeText } from '../core/shortcodes.ts';
import { isBlock } from '../html/elements.ts';
import { readTag, type Tag, withRest } from '../html/tags.ts';
import { TITLE } from './escape.ts';
import { readJsxTag } from './jsx.ts';
import { unquote } from './mask.ts';
import { inlineNodes } from './parsers.ts';

/** A line end with the indentation and quote marks after it, or a stretch of white space. */
const SPACE = /\\ ?\n[ \t]*|[ \t]*\n[ \t]*|[ \t]{2,}|\t/g;
const BRACKETS = /(?<![\]\\])\[(?!\^)[^[\]`]*(?<!\\)\](?![([])/g;
const SPACED_REFERENCE = /(?<![\]\\])\[([^[\]^]{1,300})\]([ \n][ \t\n]{0,40})\[([^[\]]{1,200})\](?![([])/g;
const ESCAPE = /\\[!-/:-@[-`{-~]|&#?\w{1,30};/g;

export interface InlineContext {
  /** The document's link reference labels, normalized by `normalizeLabel`. */
  labels: ReadonlySet<string>;
  /** The serializer for an image's alt text. */
  alt: Serializer;
  textKeys: readonly string[] | undefined;
}

export function normalizeLabel(label: string): string {
  return label.replace(/\s+/g, ' ').trim().toLowerCase();
}

/** Parses the title of a link or a link definition. `raw` includes the quotes. */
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

/**
 * Parses the inline content of a paragraph, heading or cell. An emphasis part is named by its delimiter, such as `**`.
 */
export function readInline(source: string, masked: string, context: InlineContext): Part[] {
  return new InlineReader(
    source,
    maskBrackets(source, joinReferences(source, unquote(masked), context.labels), context.labels),
    context,
  ).read();
}

/**
 * Python-Markdown allows white space in `[text] [label]`. Where only the second is a label, the space is masked as part
 * of it, so that the label is kept.
 */
function joinReferences(source: string, masked: string, labels: ReadonlySet<string>): string {
  return masked.replace(SPACED_REFERENCE, (found, text: string, _space: string, label: string, at: number) => {
    const isLabel = (start: number, { length }: string): boolean =>
      labels.has(normalizeLabel(source.slice(at + start, at + start + length)));
    const isReference = !isLabel(1, text) && isLabel(found.length - label.length - 1, label);
    return isReference ? `[${text}][${'x'.repeat(found.length - text.length - 4)}]` : found;
  });
}

/** Masks brackets that are not links. The parser would otherwise miss the link in `[fetch(url[, options])](#fetch)`. */
function maskBrackets(source: string, masked: string, labels: ReadonlySet<string>, depth = 4): string {
  const result = masked.replace(BRACKETS, (found, at: number) => {
    const isWikiLink = masked[at - 1] === '[' && masked[at + found.length] === ']';
    return isWikiLink || labels.has(normalizeLabel(source.slice(at + 1, at + found.length - 1)))
      ? found
      : `;${found.slice(1, -1)};`;
  });
  return result === masked || depth === 0 ? result : maskBrackets(source, result, labels, depth - 1);
}

/** Walks the inline syntax nodes of one block and emits parts that cover all of its source. */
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
    const parts = splitElements(splitLabelled(joinKept(this.#parts)));
    return withShortcodeText(pinSelectors(parts), this.#context.textKeys);
  }

  /** Consumes and returns the source up to `to`, which is a position in the current parse window. */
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
      const raw = this.#take(node.to);
      const last = this.#parts.at(-1);
      if (name === 'Attached' && last && /^(?:link|image|InlineCode)$/.test(last.name ?? ''))
        this.#parts.splice(-1, 1, { ...withRest(last, raw), rewritten: last.rewritten && last.rewritten + raw });
      else this.#parts.push(readAtom(name, raw, masked, this.#context));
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
    // In a shortcut link the text is also the label. Once the text is translated, the label must be explicit.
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

function toImage(start: Part, alt: TextRun, end: Part): Part {
  const inner = [start.raw, alt, ...(end.inner ?? [end.rewritten ?? end.raw])];
  return { ...markupPart('mark', start.raw + alt.raw + end.raw, 'image'), inner };
}

function readAtom(name: string, raw: string, masked: string, { textKeys }: InlineContext): Part {
  if (name === 'Escape' || name === 'Entity') return readEscape(raw);
  if (name === 'HTMLTag') return toInlineTag(readTag(raw, masked, { textKeys }));
  if (name === 'Jsx' && raw.startsWith('<')) return toInlineTag(readJsxTag(raw, textKeys));
  if (name === 'Kept' || name === 'Attached') return markupPart('break', raw);
  return markupPart(name === 'Footnote' || name === 'Comment' || raw.startsWith('{/*') ? 'mark' : 'word', raw, name);
}

/** Inserts a `break` between lines that each start with a bold label, such as `**Name:** Rose`. */
function splitLabelled(parts: Part[]): Part[] {
  const isLabel = (part: Part | undefined): boolean => part?.kind === 'open' && part.raw === '**';
  if (!isLabel(parts[0])) return parts;
  return parts.map((part, at) =>
    part.text === ' ' && part.raw.includes('\n') && isLabel(parts[at + 1]) ? markupPart('break', part.raw) : part,
  );
}

/** Inserts a `break` between two elements of one name that each have a line, such as `<Tab>…</Tab>`. */
function splitElements(parts: Part[]): Part[] {
  return parts.map((part, at) => {
    const [before, after] = [parts[at - 1], parts[at + 1]];
    const isBetween = before?.kind === 'close' && after?.kind === 'open' && before.name === after.name;
    const isNewLine = part.text === ' ' && part.raw.includes('\n');
    return isBetween && isNewLine && /^<[A-Z]/.test(after.raw) ? markupPart('break', part.raw) : part;
  });
}

/** Places an HTML or JSX tag within a paragraph. Its name gets the prefix `<`, to differ from Markdown's node names. */
function toInlineTag(tag: Tag): Tag {
  const name = `<${tag.name}`;
  return isBlock(tag.name) && !tag.kept ? { ...tag, kind: 'break', name } : { ...tag, name };
}

/** Collapses each untranslated element, such as `<code>…</code>`, into a single part. */
function joinKept(source: readonly (Part | Tag)[]): Part[] {
  const parts: Part[] = [];
  const open: { name: string | undefined; at: number; kept: boolean }[] = [];
  for (const part of source) {
    const kept = 'kept' in part && part.kept === true && !/\/>$|^<img/i.test(part.raw);
    const start = open.at(-1);
    if (kept || (part.kind === 'open' && part.name === start?.name))
      open.push({ name: part.name, at: parts.length, kept: kept && !start });
    parts.push(part);
    if (!start || part.name !== start.name || !part.raw.startsWith('</') || !open.pop()?.kept) continue;
    const [tag, ...rest] = parts.splice(start.at);
    if (tag) parts.push(withRest(tag, serializeParts(rest)));
  }
  return parts;
}
