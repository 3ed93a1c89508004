/** How alike two texts are, and which sentences of two versions are alike enough to be the same one, edited. */
import { skeletonOf, standalone } from './inline.ts';
import { subtreeOf, type Tree, type TreeNode } from './tree.ts';

/** What a node is compared by. `marks` are its numbers, links and code, which tend to survive even translation. */
interface Traits {
  length: number;
  trigrams: Set<string>;
  marks: Set<string>;
}

/** Sentences of two versions that belong together: one and one, or several that were joined, or split. */
export type Group = { left: TreeNode[]; right: TreeNode[] };

/** How many characters of a long block are compared. */
const SAMPLE = 2000;
/**
 * Two sentences are paired, wherever they stand, if their likeness (0 to 1) is at least `ALIKE` and exceeds that of any
 * other pairing by `LEAD`.
 */
const ALIKE = 0.5;
const LEAD = 0.12;
/**
 * A trigram that occurs in more sentences than this is ignored: it tells none apart, and looking it up would take
 * quadratic time.
 */
const COMMON = 60;
const CANDIDATES = 4;

const cache = new WeakMap<TreeNode, Traits>();

export function traitsOf(node: TreeNode): Traits {
  const known = cache.get(node);
  if (known) return known;
  let text = '';
  const marks = new Set<string>();
  for (const { inline, children, open } of subtreeOf(node)) {
    // A block with nothing to translate, such as a price or a code sample, is compared as it is spelled.
    if (open && children.length === 0) {
      marks.add(open);
      text += open;
    }
    for (const part of inline ? standalone(inline) : []) {
      if (part.kind === 'text') text += part.text;
      // Bold and italics are too common to tell a sentence by.
      else if (part.kind === 'word' || /[=(:]/.test(part.raw)) marks.add(skeletonOf(part));
    }
    text += ' ';
  }
  for (const number of text.match(/\d+(?:[.,]\d+)*/g) ?? []) marks.add(number.replace(/\D/g, ''));
  let trigrams: Set<string> | undefined;
  const traits = {
    length: text.replace(/\s+/g, '').length,
    marks,
    // Only changed text is compared by them, and they cost more than all the rest.
    get trigrams(): Set<string> {
      trigrams ??= trigramsIn(text);
      return trigrams;
    },
  };
  cache.set(node, traits);
  return traits;
}

function trigramsIn(text: string): Set<string> {
  const plain = text.slice(0, SAMPLE).normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const trigrams = new Set<string>();
  for (const word of plain.match(/[\p{L}\p{N}]+/gu) ?? []) {
    // Chinese and Japanese words are about two characters long, and have no spaces between them.
    const [padded, size] = /[\u2e80-\ud7ff]/.test(word) ? [word, Math.min(2, word.length)] : [` ${word} `, 3];
    for (let at = 0; at + size <= padded.length; at++) trigrams.add(padded.slice(at, at + size));
  }
  return trigrams;
}

export function lengthOf(nodes: readonly TreeNode[]): number {
  return nodes.reduce((sum, node) => sum + traitsOf(node).length, 0);
}

/** How long the right text is for each character of the left. The constant steadies the ratio for short texts. */
export function scaleOf(left: Tree, right: Tree): number {
  return (lengthOf(right.sentences) + 100) / (lengthOf(left.sentences) + 100);
}

/** The Dice coefficient: 0 if the sets share nothing, 1 if they are equal. */
export function dice(one: ReadonlySet<string>, other: ReadonlySet<string>): number {
  let shared = 0;
  for (const item of one) if (other.has(item)) shared++;
  return (2 * shared) / Math.max(1, one.size + other.size);
}

export function likeness({ left, right }: Group): number {
  const trigramsOf = (nodes: TreeNode[]): Set<string> =>
    nodes.length === 1
      ? traitsOf(nodes[0] as TreeNode).trigrams
      : new Set(nodes.flatMap((node) => [...traitsOf(node).trigrams]));
  return dice(trigramsOf(left), trigramsOf(right));
}

/**
 * Pairs the sentences that are clearly more like each other than like any other. Up to `maxJoined` neighbours on one
 * side may answer one on the other, if each of them makes the match better.
 */
export function groupAlike(left: readonly TreeNode[], right: readonly TreeNode[], maxJoined: number): Group[] {
  type Scored = Group & { score: number };
  const [leftPlaces, rightPlaces] = [placesOf(left), placesOf(right)];
  const candidates: Scored[] = [];
  const scored = (group: Group): Scored => ({ ...group, score: likeness(group) });
  const widened = (group: Scored, side: 'left' | 'right'): Scored => {
    const [all, places] = side === 'left' ? [left, leftPlaces] : [right, rightPlaces];
    const members = group[side];
    const [first = 0, last = 0] = [places.get(members[0] as TreeNode), places.get(members.at(-1) as TreeNode)];
    const wider = [all.slice(Math.max(0, first - 1), last + 1), all.slice(first, last + 2)]
      .filter((nodes) => nodes.length > members.length && nodes.length <= maxJoined && areNeighbours(nodes))
      .map((nodes) => scored({ ...group, [side]: nodes }))
      .sort((a, b) => b.score - a.score)[0];
    return wider && wider.score > group.score + 0.03 ? widened(wider, side) : group;
  };
  for (const [one, other] of promisingPairs(left, right)) {
    const pair = scored({ left: [one], right: [other] });
    const [joined, split] = [widened(pair, 'left'), widened(pair, 'right')];
    candidates.push(joined.score >= split.score ? joined : split);
  }
  candidates.sort((a, b) => b.score - a.score);

  const byNode = new Map<TreeNode, Scored[]>();
  const membersOf = (group: Group): TreeNode[] => [...group.left, ...group.right];
  for (const group of candidates) for (const node of membersOf(group)) addTo(byNode, node, group);
  const taken = new Set<TreeNode>();
  const isFree = (group: Group): boolean => membersOf(group).every((node) => !taken.has(node));
  const overlaps = (some: TreeNode[], others: TreeNode[]): boolean => some.some((node) => others.includes(node));
  return candidates.filter((group) => {
    const isRival = (other: Scored): boolean =>
      other.score > group.score - LEAD &&
      isFree(other) &&
      overlaps(other.left, group.left) !== overlaps(other.right, group.right);
    if (group.score < ALIKE || !isFree(group) || membersOf(group).some((node) => byNode.get(node)?.some(isRival)))
      return false;
    for (const node of membersOf(group)) taken.add(node);
    return true;
  });
}

/** Sentences that follow each other in a paragraph, or across the end of one that is no cell or item. */
function areNeighbours(nodes: readonly TreeNode[]): boolean {
  const paragraphOf = ({ parent: run }: TreeNode): TreeNode | undefined =>
    run?.parent?.kind === 'paragraph' ? run.parent : run;
  return nodes.slice(1).every((node, at) => {
    const before = nodes[at] as TreeNode;
    const [one, other] = [paragraphOf(before), paragraphOf(node)];
    const sentencesOf = ({ parent }: TreeNode): TreeNode[] => parent?.children.filter(({ words }) => words) ?? [];
    if (one === other) return sentencesOf(node).indexOf(node) === sentencesOf(node).indexOf(before) + 1;
    const isNext = one?.parent === other?.parent && (one?.index ?? 0) + 1 === other?.index && !one?.role && !other.role;
    return isNext && sentencesOf(before).at(-1) === before && sentencesOf(node)[0] === node;
  });
}

/** For each left sentence, the few right ones that share most of its rarer trigrams. */
function* promisingPairs(left: readonly TreeNode[], right: readonly TreeNode[]): Generator<[TreeNode, TreeNode]> {
  const holders = new Map<string, TreeNode[]>();
  for (const node of left.length > 0 ? right : [])
    for (const trigram of traitsOf(node).trigrams) addTo(holders, trigram, node);
  for (const node of right.length > 0 ? left : []) {
    const counts = new Map<TreeNode, number>();
    const { trigrams } = traitsOf(node);
    for (const trigram of trigrams) {
      const others = holders.get(trigram) ?? [];
      if (others.length <= COMMON) for (const other of others) counts.set(other, (counts.get(other) ?? 0) + 1);
    }
    const shares = [...counts].map(([other, count]) => ({
      other,
      share: count / (trigrams.size + traitsOf(other).trigrams.size),
    }));
    for (const { other } of shares.sort((a, b) => b.share - a.share).slice(0, CANDIDATES)) yield [node, other];
  }
}

function placesOf(nodes: readonly TreeNode[]): Map<TreeNode, number> {
  return new Map(nodes.map((node, at) => [node, at]));
}

export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
