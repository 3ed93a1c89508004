/**
 * A person may translate a word by a *sign*: text with no letter, such as `✓` for "Yes" or `2` for "Two". That is no
 * sentence, so no span records it. It is found by its place instead, as all that a cell, paragraph or field holds.
 */
import type { Matching } from './match.ts';
import { matchToSource, type OpenText } from './open.ts';
import { nodesById } from './source.ts';
import { subtreeOf, type TreeNode } from './tree.ts';

/** `nodes` are those of the translation that hold `text`. */
type Sign = { text: string; nodes: TreeNode[] };

/** By id, the segments that a sign answers. */
export function signsIn(open: OpenText): Map<string, Sign> {
  const answered = new Set([...open.spans.values()].flatMap(({ ids }) => ids));
  const sentences = nodesById(open.source);
  const candidates = [...sentences].filter(([id, { parent: run }]) => !answered.has(id) && run?.children.length === 1);
  if (candidates.length === 0) return new Map();
  const matching = matchToSource(open, open.source.tree, sentences).matchBlocks();
  return new Map(
    candidates.flatMap(([id, sentence]): [string, Sign][] => {
      const [only, other] = inPlaceOf(sentence.parent as TreeNode, matching);
      const text = (
        only?.run?.parts.map((part) => part.text).join('') ??
        only?.key.replace(/<[^<>]*>/g, '') ??
        ''
      ).trim();
      return !other && /^[^\p{L}]+$/u.test(text) ? [[id, { text, nodes: subtreeOf(only as TreeNode) }]] : [];
    }),
  );
}

/** What the translation has where the source has this run, unless there is a sentence in that. */
function inPlaceOf(run: TreeNode, matching: Matching): TreeNode[] {
  // A paragraph of plain text has no block around it.
  const holder = matching.partnerOf(run.parent?.children.length === 1 ? run.parent : run);
  if (!holder || holder.hasSentences) return [];
  return holder.run ? [holder] : holder.children;
}
