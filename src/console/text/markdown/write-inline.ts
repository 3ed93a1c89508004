import type { Fragment, Mark, Node } from 'prosemirror-model';
import { attributeOf } from '../html/tags.ts';
import { schema, spelledText, writeMarked } from '../visual/schema.ts';
import { markdown } from './parser.ts';

/** The source of each paragraph that was read, by its content. */
export const untouchedTexts = new WeakMap<Fragment, string>();

const SYNONYMS: Record<string, string> = { b: 'strong', i: 'em', del: 's' };
const DELIMITERS: Record<string, string> = { strong: '**', em: '*', s: '~~' };

type Spelling = { escapes: boolean; usesTags: boolean; lineBreak: string };

/**
 * Writes a paragraph in the plainest spelling that means the right thing. Escaping only where it is needed leaves alone
 * what other tools read in Markdown, such as `[^1]` and `{{< figure >}}`.
 */
export function writeInline({ content, children }: Node, isOneLine = false): string {
  const known = untouchedTexts.get(content);
  if (known !== undefined && !(isOneLine && known.includes('\n'))) return known;
  const nodes = withoutEdgeSpaces(children);
  const write = (escapes: boolean, usesTags: boolean): string => {
    const lineBreak = isOneLine ? '<br>' : usesTags ? '\\\n' : '  \n';
    const text = spell(nodes, { escapes, usesTags, lineBreak })
      .replace(/(?:\\\n|\s)+$/, '')
      .trim();
    return isOneLine ? text.replaceAll('\n', ' ') : text;
  };
  const exact = write(true, true);
  const meaning = markdown.render(exact);
  return [write(false, false), write(true, false)].find((it) => markdown.render(it) === meaning) ?? exact;
}

/** Emphasis cannot begin or end with a space, so those are moved out of it. */
function withoutEdgeSpaces(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node, at) => {
    if (!node.text || isCode(node)) return node;
    const [, start = '', core = '', end = ''] = /^(\s*)(.*?)(\s*)$/s.exec(node.text) ?? [];
    const sharedWith = (...others: (Node | undefined)[]): Mark[] =>
      node.marks.filter((it) => !DELIMITERS[tagOf(it)] || others.every((other) => it.isInSet(other?.marks ?? [])));
    const parts: [string, readonly Mark[]][] = [
      [start, core ? sharedWith(nodes[at - 1]) : sharedWith(nodes[at - 1], nodes[at + 1])],
      [core, node.marks],
      [end, sharedWith(nodes[at + 1])],
    ];
    return parts.flatMap(([text, marks]) => (text ? schema.text(text, marks) : []));
  });
}

function spell(nodes: Node[], { escapes, usesTags, lineBreak }: Spelling): string {
  const delimiter = (mark: Mark, slash: string): string => {
    const tag = tagOf(mark);
    if (tag === 'code') return '';
    if (tag === 'a') return slash ? `](${destination(mark.attrs.open, 'href')})` : '[';
    return usesTags || !DELIMITERS[tag] ? `<${slash}${tag}>` : (mark.attrs.origin?.markup ?? DELIMITERS[tag]);
  };
  let startsLine = true;
  function write(node: Node): string {
    const { source } = node.attrs;
    const text = spelledText(node, escapes ? escaped : String);
    const isFirst = startsLine;
    startsLine = node.type === schema.nodes.break || text.endsWith('\n') || (isFirst && node.isText && !text.trim());
    if (node.type === schema.nodes.break) return node.attrs.origin?.markup ?? lineBreak;
    if (node.type === schema.nodes.image)
      return source && `![${escaped(attributeOf(source, 'alt') ?? '')}](${destination(source, 'src')})`;
    if (!node.isText) return source;
    if (isCode(node)) return codeSpan(node.text ?? '');
    return isFirst && escapes ? text.replace(/(?<=^\s*)[#>+=:|-]|(?<=^\s*\d+)[.)]/, '\\$&') : text;
  }
  return writeMarked(nodes, { open: (mark) => delimiter(mark, ''), close: (mark) => delimiter(mark, '/'), write });
}

function tagOf({ attrs }: Mark): string {
  return SYNONYMS[attrs.tag] ?? attrs.tag;
}

function isCode(node: Node): boolean {
  return node.marks.some((mark) => tagOf(mark) === 'code');
}

function escaped(text: string): string {
  return text.replace(/[\\`*_[\]<~]|&(?=#?\w+;)|!$/g, '\\$&');
}

/** A run of backticks that is longer than any in the text. */
export function fenceFor(text: string, least: number): string {
  return '`'.repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}

function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  const pad = /^`|`$|^ .*\S.* $/.test(text) ? ' ' : '';
  return fence + pad + text + pad + fence;
}

function destination(tag: string, name: string): string {
  const address = (attributeOf(tag, name) ?? '').replace(/[\\<>]/g, '\\$&');
  const title = attributeOf(tag, 'title')?.replace(/["\\]/g, '\\$&');
  return (/[\s()]/.test(address) ? `<${address}>` : address) + (title ? ` "${title}"` : '');
}
