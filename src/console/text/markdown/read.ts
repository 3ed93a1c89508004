import type { Attrs, Mark, Node } from 'prosemirror-model';
import { startTag } from '../html/tags.ts';
import { filled, imageTag, linkMark, schema } from '../visual/schema.ts';
import { markdown } from './parser.ts';
import { untouchedBlocks, writeMarkdown } from './write.ts';
import { untouchedTexts } from './write-inline.ts';

type Token = ReturnType<typeof markdown.parse>[number];

const FRONT_MATTER = /^\ufeff?(---|\+\+\+)\r?\n[\w-]+ ?[:=][\s\S]*?\n\1(?=\r?\n|$)/;
const CONTAINERS: Record<string, string> = {
  blockquote: 'quote',
  ul: 'list',
  ol: 'list',
  li: 'item',
  table: 'table',
  tr: 'row',
};

/** Parses Markdown for the visual editor. Returns `undefined` if it would not be written back byte for byte. */
export function readMarkdown(source: string): Node | undefined {
  const frontMatter = FRONT_MATTER.exec(source)?.[0] ?? '';
  const body = frontMatter.replace(/[^\r\n]/g, ' ') + source.slice(frontMatter.length);
  const lineStarts = [0, ...[...body.matchAll(/\r\n?|\n/g)].map((it) => it.index + it[0].length), body.length];
  const tokens = markdown.parse(body, {});
  const blocks: Node[] = [];
  let done = 0;

  function add(node: Node, from: number, to: number): void {
    const block = node.type.create({ ...node.attrs, before: source.slice(done, from) }, node.content);
    untouchedBlocks.set(block, { source: source.slice(from, to), previous: blocks.at(-1) });
    blocks.push(block);
    done = to;
  }
  /** Link definitions are in no token, so they are what is left between two blocks. */
  function addSkipped(to: number): void {
    const skipped = source.slice(done, to);
    const from = done + skipped.search(/\S/);
    if (skipped.trim()) add(kept(skipped.trim(), 'Link definitions'), from, from + skipped.trim().length);
  }

  if (frontMatter) add(kept(frontMatter, 'Front matter'), 0, frontMatter.length);
  const cursor = { tokens, at: 0 };
  while (cursor.at < tokens.length) {
    const [from = 0, end = 0] = (tokens[cursor.at]?.map ?? []).map((line) => lineStarts[line]);
    addSkipped(from);
    const [node] = readBlock(cursor);
    if (node) add(node, from, from + source.slice(from, end).trimEnd().length);
  }
  addSkipped(source.length);
  const origin = { lineEnd: source.includes('\r\n') ? '\r\n' : '\n' };
  const doc = schema.node('doc', { end: source.slice(done), origin }, filled(blocks));
  return writeMarkdown(doc) === source ? doc : undefined;
}

function kept(source: string, label: string): Node {
  return schema.node('keptBlock', { source, label });
}

/** Reads the block at the cursor. A table's head or body gives its rows. `origin` notes how a block was spelled. */
function readBlock(cursor: { tokens: Token[]; at: number }): Node[] {
  const token = cursor.tokens[cursor.at++] as Token;
  const { type, tag, markup } = token;
  const content = token.content.replace(/\n$/, '');
  if (type === 'hr') return [schema.node('rule')];
  if (type === 'html_block') return [kept(content, content.startsWith('<!--') ? 'Comment' : 'HTML')];
  if (type === 'fence' || type === 'code_block')
    return [schema.node('code', { origin: { markup, info: token.info } }, content ? schema.text(content) : [])];
  if (type === 'inline') {
    const paragraph = schema.node('paragraph', null, readInline(token.children ?? []));
    if (paragraph.content.size > 0) untouchedTexts.set(paragraph.content, token.content);
    return [paragraph];
  }
  const isLoose = cursor.tokens[cursor.at + 1]?.type === 'paragraph_open' && !cursor.tokens[cursor.at + 1]?.hidden;
  const children: Node[] = [];
  while (cursor.tokens[cursor.at]?.nesting !== -1) children.push(...readBlock(cursor));
  cursor.at++;
  if (tag === 'thead' || tag === 'tbody') return children;
  if (tag === 'th' || tag === 'td') {
    const align = /:(\w+)/.exec(String(token.attrGet('style') ?? ''))?.[1];
    return [schema.node(tag === 'th' ? 'header' : 'cell', { origin: { align } }, filled(children))];
  }
  const container = CONTAINERS[tag];
  if (!container) return [schema.node('paragraph', { tag }, children[0]?.content)];
  const start = token.attrGet('start');
  const attrs: Attrs = {
    tag,
    open: start === null ? null : startTag(tag, { start: String(start) }),
    origin: { markup, isLoose },
  };
  return [schema.node(container, attrs, filled(children))];
}

function readInline(tokens: Token[]): Node[] {
  const marks: Mark[] = [];
  return tokens.flatMap((token) => {
    const { type, tag, markup, content, nesting } = token;
    const attribute = (name: string): string | undefined => token.attrGet(name)?.toString();
    const mark = (): Mark => schema.mark('element', { tag, origin: { markup } });
    if (nesting === 1) marks.push(tag === 'a' ? linkMark(attribute('href') ?? '', attribute('title')) : mark());
    if (nesting === -1) marks.pop();
    if (nesting !== 0) return [];
    const active = [...marks];
    if (type === 'softbreak') return schema.text(' ', [...active, schema.mark('spelling', { source: '\n' })]);
    if (type === 'text_special')
      return schema.text(content, [...active, schema.mark('spelling', { source: markup, shown: content })]);
    if (type === 'hardbreak' || (type === 'html_inline' && /^<br\s*\/?>$/i.test(content)))
      return schema.node('break', { origin: content ? { markup: content } : null }, [], active);
    if (type === 'html_inline')
      return schema.node('keptInline', { source: content, label: content.slice(0, 30) }, [], active);
    if (type === 'image') {
      const alt = (token.children ?? []).map((it) => (it.type === 'softbreak' ? ' ' : it.content)).join('');
      return schema.node('image', { source: imageTag(attribute('src') ?? '', alt, attribute('title')) }, [], active);
    }
    return content ? schema.text(content, type === 'code_inline' ? [...active, mark()] : active) : [];
  });
}
