/** Finds which nodes of two trees are versions of each other: by content first, and by place only for what is left. */
import { addTo, dice, type Group, groupAlike, lengthOf, likeness, traitsOf } from './likeness.ts';
import type { Tree, TreeNode } from './tree.ts';

/**
 * What a pair rests on: its `content`, its `place` among siblings that pair off one to one, or a `guess` by length
 * among siblings that do not.
 */
type Basis = 'content' | 'place' | 'guess';

/**
 * The cost of leaving a node unpaired. It is high enough that pairing two nodes of one kind is always cheaper than
 * leaving both out.
 */
const UNPAIRED = 1.3;
/** How many positions from its expected place a node's partner is looked for. The limit keeps the time linear. */
const MAX_DRIFT = 40;
/** How much longer or shorter than expected a text may be before its pairing by place is a guess. */
const MAX_STRETCH = 2;
/** How much better two neighbours must match when swapped before their order is doubted. */
const SWAP_LEAD = 0.1;

export class Matching {
  /** Sentences that were joined or split. Only the first on each side is paired. */
  readonly groups: Group[] = [];
  readonly left: Tree;
  readonly right: Tree;
  readonly #partners = new Map<TreeNode, TreeNode>();
  /** Has every node that is not free. */
  readonly #bases = new Map<TreeNode, Basis>();
  /** How long a right text is for each character of a left one. */
  readonly #scale: number;

  constructor(left: Tree, right: Tree, scale = 1) {
    this.left = left;
    this.right = right;
    this.#scale = scale;
    this.pair(left.root, right.root);
  }

  partnerOf(node: TreeNode | undefined): TreeNode | undefined {
    return node && this.#partners.get(node);
  }

  basisOf(node: TreeNode): Basis | undefined {
    return this.#bases.get(node);
  }

  isFree = (node: TreeNode): boolean => !this.#bases.has(node);

  pair(left: TreeNode, right: TreeNode, basis: Basis = 'content'): void {
    this.#partners.set(left, right).set(right, left);
    this.#bases.set(left, basis).set(right, basis);
  }

  /** Pairs the first sentence of each side, and takes the others out of the matching. */
  group(group: Group, basis: Basis = 'content'): void {
    const [[left], [right]] = [group.left, group.right];
    for (const node of [...group.left, ...group.right]) this.#bases.set(node, basis);
    if (left && right) this.pair(left, right, basis);
    this.groups.push(group);
  }

  /** Pairs sentences that are unchanged, and then those that were edited. Repeated ones are left to their blocks. */
  matchSentences(maxJoined: number): this {
    for (const by of ['key', 'words'] as const)
      for (const same of sameBy(...this.#freeSentences(), by)) if (isOneToOne(same)) this.group(same);
    const [left, right] = this.#freeSentences();
    const repeated = new Set(sameBy(left, right, 'words').flatMap((same) => [...same.left, ...same.right]));
    const isChanged = (node: TreeNode): boolean => !repeated.has(node);
    for (const group of groupAlike(left.filter(isChanged), right.filter(isChanged), maxJoined)) this.group(group);
    return this;
  }

  /** Pairs blocks by the sentences in them, and then from the top down all else but changed sentences. */
  matchBlocks(): this {
    this.#vote();
    for (const node of this.left.nodes) this.#matchChildren(node);
    return this;
  }

  /** Pairs, in order, the repeated sentences that their blocks did not settle, such as one that moved. */
  matchRepeats(): this {
    for (const { left, right } of sameBy(...this.#freeSentences(), 'words'))
      for (const [one, other] of zip(left, right)) this.group({ left: [one], right: [other] });
    return this;
  }

  /** The stretches of free children of a paired node that stand in the same place on both sides. */
  gapsIn(parent: TreeNode, accepts: (node: TreeNode) => boolean): Group[] {
    const other = this.partnerOf(parent);
    if (!other) return [];
    const [left, right] = [this.#stretches(parent, other, accepts), this.#stretches(other, parent, accepts)];
    const gaps: Group[] = [];
    const used = new Set<Stretch>();
    for (const sides of [['before', 'after'], ['before'], ['after']] as const) {
      const keyOf = (stretch: Stretch, map: (node?: TreeNode) => TreeNode | undefined): string =>
        sides.map((side) => map(stretch[side])?.order).join();
      const open = new Map(right.filter((it) => !used.has(it)).map((it) => [keyOf(it, (node) => node), it]));
      for (const stretch of left) {
        const match = used.has(stretch) ? undefined : open.get(keyOf(stretch, (node) => this.partnerOf(node)));
        if (!match) continue;
        used.add(stretch).add(match);
        gaps.push({ left: stretch.nodes, right: match.nodes });
      }
    }
    return gaps;
  }

  /** How far the right text's length is from what the left one's suggests: 0 if it fits, 1 at the limit of doubt. */
  stretchOf({ left, right }: Group): number {
    const slack = 15 * this.#scale;
    return (
      Math.abs(Math.log((lengthOf(right) + slack) / (lengthOf(left) * this.#scale + slack))) / Math.log(MAX_STRETCH)
    );
  }

  /** Pairs the nodes of a gap in order, leaving out those that fit least. `accepts` says which may pair at all. */
  pairInOrder(gap: Group, accepts: (left: TreeNode, right: TreeNode) => boolean): void {
    const cost = (left: TreeNode, right: TreeNode): number => {
      if (left.kind !== right.kind || !accepts(left, right)) return Number.POSITIVE_INFINITY;
      const pair = { left: [left], right: [right] };
      const marks = 1 - dice(traitsOf(left).marks, traitsOf(right).marks);
      const isOtherSort = left.role !== right.role || left.hasSentences !== right.hasSentences;
      return 1 - likeness(pair) + Math.min(1, this.stretchOf(pair)) * 0.6 + marks * 0.4 + (isOtherSort ? 0.5 : 0);
    };
    const pairs = cheapestPairs(gap, cost);
    const mayBeSwapped = zip(pairs, pairs.slice(1)).flatMap(([[a, b], [c, d]]) =>
      cost(a, d) + cost(c, b) < cost(a, b) + cost(c, d) - SWAP_LEAD ? [a, c] : [],
    );
    const paired = new Set(pairs.flat());
    const isEven = [...gap.left, ...gap.right].every((node) => paired.has(node) || !node.hasSentences);
    const fits =
      pairs.length === 1 || pairs.every(([left, right]) => this.stretchOf({ left: [left], right: [right] }) < 1);
    for (const [left, right] of pairs)
      this.pair(
        left,
        right,
        left.key === right.key ? 'content' : isEven && fits && !mayBeSwapped.includes(left) ? 'place' : 'guess',
      );
  }

  #freeSentences(): [TreeNode[], TreeNode[]] {
    return [this.left.sentences.filter(this.isFree), this.right.sentences.filter(this.isFree)];
  }

  /** From the leaves up, pairs each block with the one that holds most of its paired sentences. */
  #vote(): void {
    type Vote = { left: TreeNode; right: TreeNode; weight: number };
    let votes = this.left.sentences.flatMap((left): Vote[] => {
      const right = this.partnerOf(left);
      return right ? [{ left, right, weight: 1 }] : [];
    });
    while (votes.length > 0) {
      const above = new Map<string, Vote>();
      for (const { left: child, right: otherChild, weight } of votes) {
        const [left, right] = [child.parent, otherChild.parent];
        if (!left || !right || left.kind !== right.kind || child.kind === 'inner') continue;
        const key = `${left.order} ${right.order}`;
        above.set(key, { left, right, weight: weight + (above.get(key)?.weight ?? 0) });
      }
      votes = [...above.values()].sort((a, b) => b.weight - a.weight);
      for (const { left, right } of votes) if (this.isFree(left) && this.isFree(right)) this.pair(left, right);
    }
    // A cell does not leave its row, even if its text does.
    for (const node of this.left.nodes) {
      const partner = this.partnerOf(node);
      if (!partner || node.role !== 'slot' || this.partnerOf(node.parent) === partner.parent) continue;
      for (const cell of [node, partner]) {
        this.#partners.delete(cell);
        this.#bases.delete(cell);
      }
    }
  }

  #matchChildren(parent: TreeNode): void {
    const other = this.partnerOf(parent);
    if (!other || !parent.children.some(this.isFree) || !other.children.some(this.isFree)) return;
    const free = (): [TreeNode[], TreeNode[]] => [
      parent.children.filter(this.isFree),
      other.children.filter(this.isFree),
    ];
    const cells = zip(parent.children, other.children);
    const isSameRow =
      parent.children.length === other.children.length &&
      cells.every(
        ([left, right]) =>
          left.role === 'slot' && left.kind === right.kind && (this.partnerOf(left) ?? right) === right,
      );
    if (isSameRow) for (const [left, right] of cells) this.pair(left, right, 'place');
    // A property or a plural branch has its name as its kind.
    for (const { left, right } of sameBy(...free(), 'kind').filter(isOneToOne))
      if (left[0]?.role === 'slot') this.pair(left[0], right[0] as TreeNode, 'place');
    for (const { left, right } of sameBy(...free(), 'key'))
      if (left.length === right.length)
        for (const [one, match] of zip(left, right)) if (one.kind === match.kind) this.pair(one, match);
    // An only child is paired by its place anyway, and reading the marks of a whole list takes time.
    for (const [left, right] of parent.children.length + other.children.length > 2 ? pairedByMarks(...free()) : [])
      if (this.stretchOf({ left: [left], right: [right] }) < 1.5) this.pair(left, right);
    for (const gap of this.gapsIn(parent, () => true))
      this.pairInOrder(gap, (left, right) => left.words === right.words);
  }

  #stretches(parent: TreeNode, other: TreeNode, accepts: (node: TreeNode) => boolean): Stretch[] {
    const stretches: Stretch[] = [{ nodes: [] }];
    for (const node of parent.children) {
      const last = stretches.at(-1) as Stretch;
      if (this.isFree(node) && accepts(node)) last.nodes.push(node);
      if (this.partnerOf(node)?.parent !== other) continue;
      last.after = node;
      stretches.push({ before: node, nodes: [] });
    }
    return stretches.filter(({ nodes }) => nodes.length > 0);
  }
}

/** Free siblings between two paired ones. */
type Stretch = { before?: TreeNode; after?: TreeNode; nodes: TreeNode[] };

export function zip<L, R>(left: readonly L[], right: readonly R[]): [L, R][] {
  return left.slice(0, right.length).map((item, at) => [item, right[at] as R]);
}

export function isOneToOne({ left, right }: Group): boolean {
  return left.length === 1 && right.length === 1;
}

/** The nodes that have the same value of a property, for each value that both sides have. */
function sameBy(left: readonly TreeNode[], right: readonly TreeNode[], by: 'key' | 'words' | 'kind'): Group[] {
  const [lefts, rights] = [new Map<string, TreeNode[]>(), new Map<string, TreeNode[]>()];
  for (const node of left) addTo(lefts, node[by], node);
  for (const node of right) addTo(rights, node[by], node);
  return [...lefts]
    .map(([value, nodes]) => ({ left: nodes, right: rights.get(value) ?? [] }))
    .filter((same) => same.right.length > 0);
}

/** Pairs siblings that share a number or a link which no other has, unless another such mark says otherwise. */
function pairedByMarks(left: readonly TreeNode[], right: readonly TreeNode[]): [TreeNode, TreeNode][] {
  const holdersOf = (nodes: readonly TreeNode[]): Map<string, TreeNode[]> => {
    const holders = new Map<string, TreeNode[]>();
    for (const node of nodes) for (const mark of traitsOf(node).marks) addTo(holders, mark, node);
    return holders;
  };
  const others = holdersOf(right);
  const suitors = new Map<TreeNode, TreeNode[]>();
  for (const [mark, holders] of holdersOf(left)) {
    const group = { left: holders, right: others.get(mark) ?? [] };
    const [one, other] = [group.left[0] as TreeNode, group.right[0] as TreeNode];
    if (!isOneToOne(group) || one.kind !== other.kind) continue;
    addTo(suitors, one, other);
    addTo(suitors, other, one);
  }
  const isAgreed = (node: TreeNode): boolean => new Set(suitors.get(node)).size === 1;
  return left
    .filter(isAgreed)
    .map((node): [TreeNode, TreeNode] => [node, suitors.get(node)?.[0] as TreeNode])
    .filter(([, other]) => isAgreed(other));
}

/** The pairs on the cheapest way through both lists, by dynamic programming. */
function cheapestPairs(
  { left, right }: Group,
  cost: (left: TreeNode, right: TreeNode) => number,
): [TreeNode, TreeNode][] {
  type Step = { cost: number; previous?: Step; pair?: [TreeNode, TreeNode] };
  const slope = right.length / left.length;
  const drift = Math.min(MAX_DRIFT, Math.abs(left.length - right.length) + 3) + Math.ceil(slope);
  let above = new Map<number, Step>();
  for (let taken = 0; taken <= left.length; taken++) {
    const row = new Map<number, Step>(taken === 0 ? [[0, { cost: 0 }]] : []);
    const middle = Math.round(taken * slope);
    for (let end = Math.max(0, middle - drift); end <= Math.min(right.length, middle + drift); end++) {
      const pair: [TreeNode, TreeNode] = [left[taken - 1] as TreeNode, right[end - 1] as TreeNode];
      const tryFrom = (previous: Step | undefined, isPair: boolean): void => {
        if (!previous) return;
        const total = previous.cost + (isPair ? cost(...pair) : UNPAIRED);
        if (total < (row.get(end)?.cost ?? Number.POSITIVE_INFINITY))
          row.set(end, { cost: total, previous, pair: isPair ? pair : undefined });
      };
      tryFrom(above.get(end), false);
      tryFrom(row.get(end - 1), false);
      tryFrom(above.get(end - 1), true);
    }
    above = row;
  }
  const pairs: [TreeNode, TreeNode][] = [];
  for (let step = above.get(right.length); step; step = step.previous) if (step.pair) pairs.push(step.pair);
  return pairs.reverse();
}
