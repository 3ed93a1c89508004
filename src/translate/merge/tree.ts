/**
 * A value as one tree, from its lists and rows down to its sentences. All matching and merging works on such trees.
 * Positions refer to the value's stream: its text without markup or white space (see `stream.ts`).
 */
import { type Chunk, type Part, rawOf, serializeParts, type TextRun } from '../formats/core/parts.ts';
import type { SegmentedValue } from '../formats/core/segmented-value.ts';
import { type Inline, markupOf, rangesOf, recut, standalone, toInlines } from './inline.ts';
import type { Block, Outliner, Role } from './outline.ts';
import type { Range, Stream } from './stream.ts';

/**
 * A block, or one of these kinds:
 * - `text` is something between paragraphs that is not translated, such as a price in a cell. `open` holds it.
 * - `run` is a paragraph. Its children are `sentence`s, and `mark`s for what stands between them.
 * - `inner` is the child of a sentence or mark that has text within its markup, such as an image's `alt`.
 */
export interface TreeNode {
  kind: string;
  role?: Role;
  parent?: TreeNode;
  children: TreeNode[];
  /** Its place among its siblings, and among all nodes in document order. */
  index: number;
  order: number;
  /** A block is written as `open`, its children with each later one's `gap` before it, and `close`. */
  open: string;
  gap: string;
  close: string;
  separator?: string;
  /** Equal for two nodes with the same content. */
  key: string;
  /** A sentence's text with tokens, which stays the same when only its links change. Empty for other nodes. */
  words: string;
  hasSentences: boolean;
  run?: TextRun;
  /** The white space at the end of a run. */
  tail?: Part[];
  inline?: Inline;
  /** A sentence's range in the stream, and its index in the tree's `sentences`. */
  range?: Range;
  place?: number;
}

export interface Tree {
  root: TreeNode;
  /** In document order. */
  nodes: TreeNode[];
  /** In the order of segments: a paragraph's sentences come before those within its markup. */
  sentences: TreeNode[];
  /** The node of each part's `inner`. */
  inners: Map<readonly Chunk[], TreeNode>;
}

interface TreeSource {
  segmented: SegmentedValue;
  stream: Stream;
  outline: Outliner;
  /** Ranges of the stream, in order, that are to be sentences whatever the segmenter found. */
  cuts?: readonly Range[];
}

type PlacedRun = Range & { run: TextRun };

const SEPARATOR = /^[\s,>|]*$/;
const RICH_HEADING = /"(?:type|nodeType|style)":"(?:head|h\d)/;

export function readTree(source: TreeSource): Tree {
  const tree: Omit<Tree, 'root'> = { nodes: [], sentences: [], inners: new Map() };
  const root = new TreeReader(source, tree).read(source.segmented.parsed.chunks, 'root');
  for (const node of tree.nodes.toReversed()) if (node.parent && node.hasSentences) node.parent.hasSentences = true;
  return { ...tree, root };
}

export function* ancestorsOf(node: TreeNode | undefined): Generator<TreeNode> {
  for (let above = node?.parent; above; above = above.parent) yield above;
}

/** The node and all beneath it. */
export function subtreeOf(node: TreeNode, found: TreeNode[] = []): TreeNode[] {
  found.push(node);
  for (const child of node.children) subtreeOf(child, found);
  return found;
}

export function isSentence({ kind }: TreeNode): boolean {
  return kind === 'sentence';
}

export function inlinesOf(nodes: readonly (TreeNode | undefined)[]): Inline[] {
  return nodes.flatMap((node) => node?.inline ?? []);
}

class TreeReader {
  readonly #source: TreeSource;
  readonly #tree: Omit<Tree, 'root'>;
  #nextCut = 0;

  constructor(source: TreeSource, tree: Omit<Tree, 'root'>) {
    this.#source = source;
    this.#tree = tree;
  }

  read(chunks: readonly Chunk[], kind: string, parent?: TreeNode): TreeNode {
    const runs: PlacedRun[] = [];
    let [text, masked] = ['', ''];
    for (const chunk of chunks) {
      const raw = rawOf(chunk);
      if (typeof chunk !== 'string') runs.push({ run: chunk, from: text.length, to: text.length + raw.length });
      // A block tag with a `title` is a run, and still gives structure.
      masked += typeof chunk === 'string' || chunk.container.endsWith('>') ? raw : 'x'.repeat(raw.length);
      text += raw;
    }
    const children = kind === 'root' || /^[{[]"/.test(masked) ? this.#source.outline(masked) : [];
    const whole: Block = { kind, from: 0, to: text.length, children };
    if (kind === 'root') whole.inside = [0, text.length];
    return this.#block(whole, text, runs.reverse(), parent);
  }

  #add(kind: string, parent: TreeNode | undefined, more: Partial<TreeNode>): TreeNode {
    const [index, order] = [parent?.children.length ?? 0, this.#tree.nodes.length];
    const blank = { open: '', gap: '', close: '', key: '', words: '', hasSentences: false };
    const node: TreeNode = { kind, parent, children: [], index, order, ...blank, ...more };
    parent?.children.push(node);
    this.#tree.nodes.push(node);
    return node;
  }

  /** `runs` holds the runs that have not been read yet, last first. */
  #block(block: Block, text: string, runs: PlacedRun[], parent: TreeNode | undefined): TreeNode {
    const { kind, role, separator, from, to, inside } = block;
    const node = this.#add(kind, parent, { role, separator, key: text.slice(from, to) });
    let at = from;
    const place = (child: TreeNode, start: number, end: number): void => {
      if (child.index === 0) node.open = text.slice(from, start);
      else child.gap = text.slice(at, start);
      at = end;
    };
    /** Makes a node of what lies between the last child and `end`, unless that only separates children. */
    const takeText = (end: number, isLast = false): void => {
      const isEdge = isLast || node.children.length === 0;
      const start = Math.max(at, inside?.[0] ?? at);
      const between = text.slice(start, Math.max(start, end));
      if (isEdge ? !inside || between.trim() === '' : SEPARATOR.test(between)) return;
      const [open, first] = [between.trim(), start + between.search(/\S/)];
      place(this.#add('text', node, { open, key: open }), first, first + open.length);
    };
    for (const child of [...block.children, undefined]) {
      for (let next = runs.at(-1); next && next.from < (child?.from ?? to); next = runs.at(-1)) {
        runs.pop();
        takeText(next.from);
        place(this.#run(next.run, node), next.from, next.to);
      }
      // The outline and the reader may disagree on broken markup. The reader is right.
      if (!child || child.from < at) continue;
      takeText(child.from);
      place(this.#block(child, text, runs, node), child.from, child.to);
    }
    takeText(inside?.[1] ?? to, true);
    if (node.children.length === 0) at = inside?.[1] ?? to;
    if (node.children.length === 0) node.open = text.slice(from, at);
    node.close = text.slice(at, to);
    return node;
  }

  #run(run: TextRun, parent: TreeNode): TreeNode {
    const { segmented, stream } = this.#source;
    const [paragraph, start = 0] = [segmented.paragraphs.get(run), stream.runs.get(run)];
    const { parts, sentences } = paragraph
      ? recut(paragraph, start, this.#cutsIn(paragraph.parts, start))
      : { ...run, sentences: [] };
    const { inlines, tail } = toInlines(parts, sentences);
    const role = RICH_HEADING.test(run.raw) ? 'heading' : undefined;
    const node = this.#add('run', parent, { run, role, tail, key: run.raw });
    const ranges = rangesOf(parts, sentences, start).reverse();
    for (const inline of inlines) {
      const words = inline.sentence?.text.replace(/\s+/g, ' ') ?? '';
      if (!inline.sentence) this.#add('mark', node, { inline, key: serializeParts(standalone(inline)) });
      else {
        const more = { inline, words, key: `${words}\0${markupOf(inline)}`, range: ranges.pop(), hasSentences: true };
        this.#tree.sentences.push(this.#add('sentence', node, { ...more, place: this.#tree.sentences.length }));
      }
    }
    for (const part of parts) {
      if (!part.inner) continue;
      const holder = node.children.find(({ inline }) => standalone(inline as Inline).includes(part));
      if (holder) this.#tree.inners.set(part.inner, this.read(part.inner, 'inner', holder));
    }
    return node;
  }

  /** The cuts that lie in a run, or the part of each that does. */
  #cutsIn(parts: readonly Part[], start: number): Range[] {
    const { cuts = [] } = this.#source;
    if (cuts.length === 0) return [];
    const [{ to: end } = { to: start }] = rangesOf(parts, [{ start: 0, end: parts.length }], start);
    while ((cuts[this.#nextCut]?.to ?? end + 1) <= start) this.#nextCut++;
    const found: Range[] = [];
    for (let at = this.#nextCut, cut = cuts[at]; cut && cut.from < end; cut = cuts[++at])
      found.push({ from: Math.max(start, cut.from), to: Math.min(end, cut.to) });
    return found;
  }
}
