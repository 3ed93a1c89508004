/** Completes a matching down to every sentence, and judges how far each pair can be trusted. */
import { type Inline, markupOf } from './inline.ts';
import { addTo, type Group, likeness } from './likeness.ts';
import { isOneToOne, type Matching, zip } from './match.ts';
import type { Span } from './record.ts';
import { ancestorsOf, isSentence, type TreeNode } from './tree.ts';

export type Link = Group & Pick<Span, 'doubt'>;

/**
 * A pair that was found by position is certain if its likeness (0 to 1) is at least `CONFIRMS`, and exceeds every other
 * candidate's by `LEAD`.
 */
const CONFIRMS = 0.3;
const LEAD = 0.1;
/** Below this likeness, an edited sentence may have been joined with a neighbour that is now missing. */
const CLOSE = 0.75;
const MAX_RIVALS = 100;

/** Pairs the sentences that are still free by their place, and returns all pairs and groups of the matching. */
export function pairSentences(matching: Matching): Link[] {
  // The text within a sentence's markup can be paired only after that sentence.
  for (let round = 0; round < 2; round++) {
    matching.matchBlocks();
    for (const run of matching.left.nodes)
      for (const gap of run.run ? matching.gapsIn(run, isSentence) : []) pairGap(matching, gap);
  }
  const grouped = new Set(matching.groups.flatMap(({ left }) => left));
  const singles = matching.left.sentences.flatMap((left): Group[] => {
    const right = matching.partnerOf(left);
    return right && !grouped.has(left) ? [{ left: [left], right: [right] }] : [];
  });
  const groups = [...matching.groups, ...singles].filter(({ left, right }) => left.length > 0 && right.length > 0);
  const rivals = rivalsByPlace(matching);
  return groups.map((group) => withMissingNeighbour(matching, judge(matching, group, rivals)));
}

function pairGap(matching: Matching, gap: Group): void {
  const pairs = zip(gap.left, gap.right).map(([left, right]) => ({ left: [left], right: [right] }));
  const fits = (group: Group): boolean => matching.stretchOf(group) < 1;
  if (gap.left.length === gap.right.length && (pairs.length === 1 || pairs.every(fits)))
    for (const pair of pairs) matching.group(pair, 'place');
  else matching.group(gap, pairs.length === 1 && fits(gap) ? 'place' : 'guess');
}

/** Names a sentence's place: the nearest block that content has paired, and the sort of blocks from there down. */
function placeOf(matching: Matching, sentence: TreeNode): string {
  let place = '';
  for (const block of ancestorsOf(sentence)) {
    if (matching.basisOf(block) === 'content') return `${block.order}${place}`;
    place += `/${block.kind} ${block.kind === 'cell' ? block.index : block.role}`;
  }
  return place;
}

/** The changed or dropped sentences that nothing but their order tells apart, by place. */
function rivalsByPlace(matching: Matching): Map<string, TreeNode[]> {
  const rivals = new Map<string, TreeNode[]>();
  for (const sentence of matching.left.sentences)
    if (matching.basisOf(sentence) !== 'content') addTo(rivals, placeOf(matching, sentence), sentence);
  return rivals;
}

function judge(matching: Matching, found: Group, rivals: Map<string, TreeNode[]>): Link {
  const [left, right] = [found.left[0] as TreeNode, found.right[0] as TreeNode];
  if (matching.basisOf(left) === 'content') return found;
  const isSingle = isOneToOne(found);
  const own = likeness(found);
  const others = (rivals.get(placeOf(matching, left)) ?? []).filter((rival) => !found.left.includes(rival));
  const isConfirmed =
    own >= CONFIRMS &&
    others.length <= MAX_RIVALS &&
    others.every((rival) => likeness({ ...found, left: [rival] }) < own - LEAD);
  if (isSingle && isConfirmed) return found;
  if (isGuessed(matching, left)) return { ...found, doubt: 'uncertain' };
  return isSingle && isToldByMarkup(left, right, others) ? found : { ...found, doubt: 'assumed' };
}

/** Whether a sentence's pairing rests on a guess: its own, or that of a block around it. */
function isGuessed(matching: Matching, sentence: TreeNode): boolean {
  return [sentence, ...ancestorsOf(sentence)].some((node) => matching.basisOf(node) === 'guess');
}

/** Whether `left` has no rivals, or is alone among them in having the markup of `right`. */
function isToldByMarkup(left: TreeNode, right: TreeNode, rivals: readonly TreeNode[]): boolean {
  const wanted = markupOf(right.inline as Inline);
  const hasIt = ({ inline }: TreeNode): boolean => markupOf(inline as Inline) === wanted;
  return rivals.length === 0 || (rivals.length <= MAX_RIVALS && hasIt(left) && !rivals.some(hasIt));
}

/**
 * An edited sentence beside one that has no partner may be a join or a split in which half was reworded. If the two fit
 * better together, it is taken for one within a paragraph, and is uncertain across two. Otherwise it is only doubted.
 */
function withMissingNeighbour(matching: Matching, found: Link): Link {
  const [left, right] = [found.left, found.right].map((nodes) => nodes.map(({ words }) => words).join());
  let link = found;
  for (const { side, neighbour, canJoin } of left === right ? [] : neighboursOf(matching, found)) {
    const wider = widened(link, side, neighbour);
    const [isClose, fitsBetter] = [likeness(found) >= CLOSE, matching.stretchOf(wider) < matching.stretchOf(link)];
    if (isClose && !fitsBetter) continue;
    link = { ...link, doubt: link.doubt ?? 'assumed' };
    if (isClose || !fitsBetter || !matching.isFree(neighbour)) continue;
    link = canJoin ? joined(matching, link, side, neighbour) : { ...link, doubt: 'uncertain' };
  }
  return link;
}

/** The machine neither adds nor drops sentences, so each that is still free joins a pair beside it in its paragraph. */
export function withLeftovers(matching: Matching, links: readonly Link[]): Link[] {
  const widen = (link: Link, claims: (neighbour: Neighbour) => boolean): Link => {
    const next = neighboursOf(matching, link).find((neighbour) => neighbour.canJoin && claims(neighbour));
    return next ? widen(joined(matching, link, next.side, next.neighbour), claims) : link;
  };
  // A pair within the same markup has the first claim, and one on the same line the second.
  return links
    .map((link) => widen(link, ({ bond }) => bond > 0))
    .map((link) => widen(link, ({ isOnLine }) => isOnLine))
    .map((link) => widen(link, () => true));
}

type Side = 'left' | 'right';
/** `bond` is how many more wrappers, such as `<b>`, it shares with the link than with what is on its other side. */
type Neighbour = { side: Side; neighbour: TreeNode; canJoin: boolean; isOnLine: boolean; bond: number };

/** The sentences just before and after a link that have no partner, or only a guessed one. */
function neighboursOf(matching: Matching, link: Link): Neighbour[] {
  return (['left', 'right'] as const).flatMap((side) =>
    [1, -1].flatMap((step) => {
      const edge = link[side].at(step > 0 ? -1 : 0) as TreeNode;
      const neighbour = matching[side].sentences[(edge.place ?? 0) + step];
      if (!neighbour || !(matching.isFree(neighbour) || isGuessed(matching, neighbour))) return [];
      const isOnLine = !(step > 0 ? neighbour : edge).inline?.gap.some(({ kind }) => kind === 'line');
      const { sharedBefore = 0, sharedAfter = 0 } = neighbour.inline as Inline;
      const canJoin = matching.isFree(neighbour) && neighbour.parent === edge.parent;
      return { side, neighbour, canJoin, isOnLine, bond: (sharedBefore - sharedAfter) * step };
    }),
  );
}

/** Takes a free sentence into a link, and so out of the matching. */
function joined(matching: Matching, link: Link, side: Side, sentence: TreeNode): Link {
  matching.group({ left: [], right: [], [side]: [sentence] });
  return widened(link, side, sentence);
}

function widened(link: Link, side: Side, sentence: TreeNode): Link {
  return { ...link, [side]: [...link[side], sentence].sort((a, b) => a.order - b.order) };
}
