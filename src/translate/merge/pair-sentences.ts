/** Completes a matching down to every sentence, and judges how far each pair can be trusted. */
import { markupOf } from './inline.ts';
import { addTo, type Group, likeness } from './likeness.ts';
import { type Matching, zip } from './match.ts';
import type { Span } from './record.ts';
import { ancestorsOf, isSentence, type TreeNode } from './tree.ts';

export type Link = Group & Pick<Span, 'doubt'>;

/** The likeness that confirms a pair found by its place, and the lead that it needs over any other. */
const CONFIRMS = 0.3;
const LEAD = 0.1;
/** Below this likeness, an edited sentence may have taken in a neighbour that is missing. */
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
  const links = groups.map((group) => judge(matching, group, rivals));
  // A sentence that has no partner may have been taken into its neighbour, even across the end of a paragraph.
  const suspects = new Set(
    [matching.left, matching.right].flatMap(({ sentences }) =>
      sentences.flatMap((sentence, at) => (matching.isFree(sentence) ? [sentences[at - 1], sentences[at + 1]] : [])),
    ),
  );
  const isSuspect = (link: Link): boolean =>
    [...link.left, ...link.right].some((sentence) => suspects.has(sentence)) && likeness(link) < CLOSE;
  return links.map((link) => (!link.doubt && isSuspect(link) ? { ...link, doubt: 'assumed' } : link));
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
    place += `/${block.kind} ${block.role === 'slot' && block.kind === 'cell' ? block.index : block.role}`;
  }
  return place;
}

/** The changed or dropped sentences that nothing but their order tells apart, by place. */
function rivalsByPlace(matching: Matching): Map<string, TreeNode[]> {
  const rivals = new Map<string, TreeNode[]>();
  const known = new Set(
    matching.groups.flatMap(({ left }) =>
      left[0] && matching.basisOf(left[0]) !== 'content' && matching.partnerOf(left[0]) ? [] : left,
    ),
  );
  for (const sentence of matching.left.sentences)
    if (!known.has(sentence) && matching.basisOf(sentence) !== 'content')
      addTo(rivals, placeOf(matching, sentence), sentence);
  return rivals;
}

function judge(matching: Matching, found: Group, rivals: Map<string, TreeNode[]>): Link {
  const [left, right] = [found.left[0] as TreeNode, found.right[0] as TreeNode];
  const isSingle = found.left.length === 1 && found.right.length === 1;
  if (isSingle && left.words === right.words) return found;
  if (matching.basisOf(left) === 'content') return withMissingNeighbour(matching, found);
  const own = likeness(found);
  const others = (rivals.get(placeOf(matching, left)) ?? []).filter((rival) => !found.left.includes(rival));
  const isConfirmed =
    own >= CONFIRMS &&
    others.length <= MAX_RIVALS &&
    others.every((rival) => likeness({ ...found, left: [rival] }) < own - LEAD);
  if (isSingle && isConfirmed) return found;
  for (const node of [left, ...ancestorsOf(left)]) {
    if (matching.basisOf(node) === 'guess') return { ...found, doubt: 'uncertain' };
    if (matching.basisOf(node) === 'content') break;
  }
  return isSingle && isToldByMarkup(left, right, others) ? found : { ...found, doubt: 'assumed' };
}

/** Whether `left` has no rivals, or is alone among them in having the markup of `right`. */
function isToldByMarkup(left: TreeNode, right: TreeNode, rivals: readonly TreeNode[]): boolean {
  const wanted = right.inline && markupOf(right.inline);
  const hasIt = ({ inline }: TreeNode): boolean => (inline && markupOf(inline)) === wanted;
  return rivals.length === 0 || (rivals.length <= MAX_RIVALS && hasIt(left) && !rivals.some(hasIt));
}

/** An edited sentence beside one that has no partner may be a join or a split in which half was reworded. */
function withMissingNeighbour(matching: Matching, group: Group): Link {
  let link: Link = group;
  for (const side of ['left', 'right'] as const) {
    for (const step of [1, -1]) {
      const edge = group[side].at(step > 0 ? -1 : 0) as TreeNode;
      const neighbour = edge.parent?.children[edge.index + step];
      if (!neighbour || !isSentence(neighbour) || !matching.isFree(neighbour) || likeness(group) >= CLOSE) continue;
      const wider = { ...link, [side]: step > 0 ? [...link[side], neighbour] : [neighbour, ...link[side]] };
      const fitsBetter = matching.stretchOf(wider) < matching.stretchOf(link);
      if (fitsBetter) matching.group({ left: [], right: [], [side]: [neighbour] });
      link = { ...(fitsBetter ? wider : link), doubt: 'assumed' };
    }
  }
  return link;
}
