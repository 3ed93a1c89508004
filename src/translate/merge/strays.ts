/**
 * A *stray* is a placeholder or number that is part of a source sentence, but that the segmenter leaves beside the
 * translated one. In `{count}\nitems` the sentence runs on past the line break, and in `{count}\nArtikel` it does not.
 * A stray must count as part of its sentence, or it would stay behind when that is replaced.
 */
import { serializeParts } from '../formats/core/parts.ts';
import { type Range, streamOfParts } from './stream.ts';
import { inlinesOf, type TreeNode } from './tree.ts';

/** The range of a translated sentence with its strays. `sources` are the sentences that it answers. */
export function rangeWithStrays(sentence: TreeNode, sources: readonly TreeNode[]): Range {
  const spell = (node: TreeNode | undefined): string => serializeParts(node?.inline?.parts ?? []);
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
