/**
 * A *stray* is a placeholder or number that is part of a source sentence, but that the segmenter leaves beside the
 * translated one. In `{count}\nitems` the sentence runs on past the line break, and in `{count}\nArtikel` it does not.
 * A stray must count as part of its sentence, or it would stay behind when that is replaced.
 */
import { serializeParts } from '../formats/core/parts.ts';
import { type Range, streamOfParts } from './stream.ts';
import { inlinesOf, subtreeOf, type TreeNode } from './tree.ts';

/** The range of a translated sentence with its strays. `sources` are the sentences that it answers. */
export function rangeWithStrays(sentence: TreeNode, sources: readonly TreeNode[]): Range {
  const siblings = sentence.parent?.children ?? [];
  const isStray = (node: TreeNode | undefined): boolean =>
    node?.kind === 'mark' &&
    !spell(sentence).includes(spell(node)) &&
    sources.some((source) => spell(source).includes(spell(node))) &&
    !sources.some(({ parent }) => parent?.children.some((sibling) => spell(sibling) === spell(node)));
  const reach = (step: number): number => {
    const strays: TreeNode[] = [];
    for (let at = sentence.index + step; isStray(siblings[at]); at += step) strays.push(siblings[at] as TreeNode);
    return streamOfParts(inlinesOf(strays).flatMap(({ parts }) => parts)).length;
  };
  const { from, to } = sentence.range as Range;
  return { from: from - reach(-1), to: to + reach(1) };
}

/**
 * The placeholders and numbers beside `sentences` that their counterparts, `others`, have within them. Unlike
 * `rangeWithStrays` it reaches into the next paragraph, as in `¡Hola!\n{name}`, and gives all of one that has no more.
 */
export function straysAround(sentences: readonly TreeNode[], others: readonly TreeNode[]): TreeNode[] {
  const isStray = (node: TreeNode): boolean =>
    node.kind === 'mark' && others.some((it) => holds(it, node)) && !sentences.some((it) => holds(it, node));
  const strays = new Set<TreeNode>();
  const gather = (from: TreeNode, step: number): void => {
    for (let node = inlineBeside(from, step); node && isStray(node); node = inlineBeside(node, step)) strays.add(node);
  };
  for (const sentence of sentences) for (const step of [-1, 1]) gather(sentence, step);
  const runs = new Set([...strays].map(({ parent }) => parent as TreeNode));
  const emptied = [...runs].filter(({ children }) => children.every((child) => strays.has(child)));
  return [...new Set([...strays, ...emptied.flatMap((run) => subtreeOf(paragraphOf(run)))])];
}

/** The next or previous sentence or mark, in the same paragraph or the one beside it. */
function inlineBeside({ parent, index }: TreeNode, step: number): TreeNode | undefined {
  const paragraph = paragraphOf(parent as TreeNode);
  const beside = paragraph.parent?.children[paragraph.index + step];
  const run = beside?.kind === 'paragraph' ? beside.children[0] : beside;
  return parent?.children[index + step] ?? run?.children.at(step > 0 ? 0 : -1);
}

/** A run's own block, or the run where it has none, as in plain text. */
function paragraphOf(run: TreeNode): TreeNode {
  return run.parent?.kind === 'paragraph' ? run.parent : run;
}

/** Whether a sentence has this placeholder or number. `12` has no `1`. */
function holds(sentence: TreeNode, mark: TreeNode): boolean {
  const text = spell(sentence);
  const isIn = (term: string): boolean =>
    text.split(term).some((after, at, all) => at > 0 && !/\d$/.test(all[at - 1] ?? '') && !/^\d/.test(after));
  return /[\p{L}\d]/u.test(spell(mark)) && spell(mark).trim().split(/\s+/).every(isIn);
}

function spell(node: TreeNode | undefined): string {
  return serializeParts(node?.inline?.parts ?? []);
}
