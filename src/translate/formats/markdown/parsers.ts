import type { SyntaxNode, Tree } from '@lezer/common';
import { type InlineParser, type Line, parser, Strikethrough, Table, TaskList } from '@lezer/markdown';
import { ATTACHED, JSX, KEPT } from './extensions.ts';

const BLOCK_SYNTAX =
  'LinkReference IndentedCode FencedCode Blockquote HorizontalRule BulletList OrderedList ATXHeading HTMLBlock SetextHeading';
const INLINE_SYNTAX = 'Escape Entity InlineCode HTMLTag Emphasis HardBreak Link Image LinkEnd';

/** A line that holds only JSX or other masked syntax. It ends a paragraph. */
const FLOW = new RegExp(`^(?:(?:<${JSX}*>|${KEPT}+(?!${KEPT}))[ \\t]*)+$`);
const isFlow = (line: Line): boolean => FLOW.test(line.text.slice(line.pos));
const isDefinition = (line: Line): boolean => /^\[[^[\]]{1,200}\]: +\S*[/#.]\w\S* *$/.test(line.text.slice(line.pos));

const blocks = parser.configure([
  Table,
  TaskList,
  {
    remove: INLINE_SYNTAX.split(' '),
    defineNodes: [{ name: 'Flow', block: true }],
    parseBlock: [
      // Python-Markdown lets a link definition end a paragraph.
      { name: 'NextDefinition', endLeaf: (_, line, leaf) => !leaf.content.startsWith('[') && isDefinition(line) },
      {
        name: 'Flow',
        endLeaf: (_, line) => isFlow(line),
        parse(context, line) {
          if (!isFlow(line)) return false;
          context.addElement(context.elt('Flow', context.lineStart + line.pos, context.lineStart + line.text.length));
          context.nextLine();
          return true;
        },
      },
    ],
  },
]);

/** With indentation gone, the next item of a list can no longer be told by it, so any item ends a paragraph. */
const unindented = blocks.configure({
  parseBlock: [{ name: 'NextItem', endLeaf: (_, line) => /^\d{1,9}[.)] /.test(line.text.slice(line.pos)) }],
  remove: ['IndentedCode'],
});
const mdxBlocks = unindented.configure({ remove: ['HTMLBlock'] });
const INDENTED_COMPONENT = new RegExp(`^[ \\t]+<${JSX}`, 'm');

/** Moves each line's indentation to the end of the line before, which leaves all other offsets as they are. */
function withoutIndentation(masked: string): string {
  return masked.replace(/\n([ \t]+)/g, (_, indentation: string) => `${' '.repeat(indentation.length)}\n`);
}

/** The parser rejects a delimiter row that has trailing spaces, or that has one column and no closing bar. */
function mendTables(masked: string): string {
  return masked
    .replace(/^([ \t>|:-]+)\|([ \t]+)$/gm, (found, row, space) => (row.includes('-') ? `${row}${space}|` : found))
    .replace(/^(\| ?:?-*)[-:]{2}(?= *$)/gm, '$1-|');
}

/**
 * Parses the block structure only; see `inlineNodes`. Where components are nested by indenting, as MDX allows,
 * indentation means nothing: it makes no code, and hides no tag or fence.
 */
export function parseBlocks(masked: string, mdx: boolean): Tree {
  const isFlat = mdx || INDENTED_COMPONENT.test(masked);
  const blockParser = mdx ? mdxBlocks : isFlat ? unindented : blocks;
  return blockParser.parse(mendTables(isFlat ? withoutIndentation(masked) : masked));
}

/** An inline parser for syntax that starts with `first`, matches `pattern` and has no children. */
function atom(name: string, first: string, pattern: RegExp): InlineParser {
  const code = first.charCodeAt(0);
  return {
    name,
    before: 'Escape',
    parse(context, next, at) {
      if (next !== code) return -1;
      pattern.lastIndex = at - context.offset;
      const length = pattern.exec(context.text)?.[0].length;
      return length ? context.addElement(context.elt(name, at, at + length)) : -1;
    },
  };
}

const ATOMS = [
  atom('Kept', KEPT, new RegExp(`${KEPT}+`, 'y')),
  atom('Attached', ATTACHED, new RegExp(`${ATTACHED}+`, 'y')),
  atom('Jsx', '<', new RegExp(`<${JSX}*>`, 'y')),
  atom('Footnote', '[', /\[\^[^\]\s]{1,100}\]/y),
  atom('WikiLink', '[', /\[\[[^[\]\n]{1,200}\]\](?![([])/y),
  atom('WikiEmbed', '!', /!\[\[[^[\]\n]{1,200}\]\](?![([])/y),
  atom('Latex', '\\', /\\{1,2}\((?=[^\n]{0,200}?(?:\\[a-z]{2}|[\^_=]))[^\n]{1,200}?\\\)/y),
  atom('Math', '$', /\$\$[^$\n]{1,500}\$\$|(?<!\w)\$(?![\s{]|t\()[^$\n`]{1,200}(?<![\s\\])\$(?![\w{])/y),
];

const inline = parser.configure([
  Strikethrough,
  { remove: [...BLOCK_SYNTAX.split(' '), 'HardBreak'], defineNodes: ATOMS.map(({ name }) => name), parseInline: ATOMS },
]);

/** Inline parsing takes quadratic time in the number of delimiters, so it runs on windows of this many. */
const MARKS_AT_ONCE = 400;
const MARK = /[*_~]{1,3}|`+|[[\]<&\\$]|[\ue000\ue002]+/g;

/** Yields the top-level inline nodes of a paragraph. Their positions are relative to `offset`. */
export function* inlineNodes(masked: string): Generator<{ node: SyntaxNode; offset: number }> {
  for (let offset = 0; offset < masked.length; ) {
    const end = afterMarks(masked, offset, MARKS_AT_ONCE);
    if (end === undefined) return;
    // A node in the window's second half may belong to a larger one that is cut off, so the next window parses it
    // again.
    const sure = end === masked.length ? end : (afterMarks(masked, offset, MARKS_AT_ONCE / 2) ?? end);
    let next = sure;
    const paragraph = inline.parse(masked.slice(offset, end)).topNode.firstChild;
    for (let node = paragraph?.firstChild; node && offset + node.from < sure; node = node.nextSibling) {
      yield { node, offset };
      next = Math.max(next, offset + node.to);
    }
    offset = next;
  }
}

/** The offset after `count` more marks, or the end of the text; undefined when there is no mark at all. */
function afterMarks(text: string, from: number, count: number): number | undefined {
  let seen = 0;
  MARK.lastIndex = from;
  for (let match = MARK.exec(text); match; match = MARK.exec(text)) if (seen++ === count) return match.index;
  return seen > 0 ? text.length : undefined;
}
