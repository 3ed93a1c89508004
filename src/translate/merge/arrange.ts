/**
 * The three-way merge of structure. `base` is the source that was translated, `ours` the translation and `theirs` the
 * new source. The result is the translation's tree, with what the source has added or moved put in its place.
 */
import type { Matching } from './match.ts';
import { ancestorsOf, isSentence, subtreeOf, type TreeNode } from './tree.ts';

/** One node in up to three versions. `children` is its merged content, which still includes what has gone. */
export interface Merged {
  base?: TreeNode;
  ours?: TreeNode;
  theirs?: TreeNode;
  parent?: Merged;
  children: Merged[];
}

interface Versions {
  /** Base with ours, and base with theirs. */
  translated: Matching;
  changed: Matching;
  /** The node of ours that a new node of theirs already has, because a person has added it too. */
  anticipated(node: TreeNode): TreeNode | undefined;
}

export class Arrangement {
  readonly root: Merged;
  readonly #merged = new Map<TreeNode, Merged>();
  readonly #moves = new Map<TreeNode, Set<TreeNode>>();

  constructor({ translated, changed, anticipated }: Versions) {
    const add = (versions: Omit<Merged, 'children'>): void => {
      const merged = { ...versions, children: [] };
      for (const node of Object.values(versions)) if (node) this.#merged.set(node as TreeNode, merged);
    };
    for (const base of changed.left.nodes)
      add({ base, ours: translated.partnerOf(base), theirs: changed.partnerOf(base) });
    for (const theirs of changed.right.nodes) {
      const ours = this.#merged.has(theirs) ? undefined : anticipated(theirs);
      if (!this.#merged.has(theirs)) add({ theirs, ours: ours && !this.#merged.has(ours) ? ours : undefined });
    }
    for (const ours of translated.right.nodes) {
      if (!this.#merged.has(ours)) add({ ours });
      if (ours.parent) this.#insert([this.of(ours)], this.of(ours.parent), ours.index);
    }
    this.root = this.of(changed.left.root);
    for (const theirs of changed.right.nodes)
      if (theirs.parent && this.#needsPlace(this.of(theirs))) this.#place(theirs, theirs.parent);
  }

  of(node: TreeNode): Merged {
    return this.#merged.get(node) as Merged;
  }

  /** Leaves out those of the translation's nodes that the new source does not have. */
  drop(nodes: readonly TreeNode[]): void {
    for (const node of nodes.map((ours) => this.of(ours))) {
      const parent = node.parent as Merged;
      if (!node.theirs) parent.children = parent.children.filter((child) => child !== node);
    }
  }

  /** Brings back nodes of the old source that the translation lacks, as if the new source had added them. */
  restore(nodes: readonly TreeNode[]): void {
    for (const node of nodes.map((base) => this.of(base))) if (!node.ours && node.theirs) node.base = undefined;
  }

  #insert(nodes: Merged[], parent: Merged, at: number): void {
    for (const node of nodes) node.parent = parent;
    parent.children.splice(at, 0, ...nodes);
  }

  /** A node stays where the translation has it, unless the source has moved it or has removed the item around it. */
  #needsPlace({ base, ours, theirs }: Merged): boolean {
    if (!ours?.parent) return true;
    if (!base?.parent || !theirs?.parent) return false;
    if (this.of(base.parent) !== this.of(theirs.parent)) return true;
    const isRemoved = (node: TreeNode): boolean => !!this.of(node).base && !this.of(node).theirs;
    // An item of a person's own goes with its list or table.
    const isRemovedItem = (node: TreeNode): boolean =>
      node.role === 'item' && (isRemoved(node) || isRemoved(node.parent as TreeNode));
    const isOutside = (item: TreeNode): boolean => ![...ancestorsOf(base)].includes(this.of(item).base as TreeNode);
    return (
      [...ancestorsOf(ours)].some((node) => isRemovedItem(node) && isOutside(node)) ||
      this.#movedIn(base.parent).has(base)
    );
  }

  /** The children that the source has moved among their siblings, except those whose order a person has changed. */
  #movedIn(parent: TreeNode): Set<TreeNode> {
    const known = this.#moves.get(parent);
    if (known) return known;
    const placesIn = (version: 'ours' | 'theirs'): Place[] =>
      parent.children.flatMap((node) => {
        const other = this.of(node)[version];
        return other && other.parent === this.of(parent)[version] ? { node, index: other.index } : [];
      });
    const [places, sorted] = [placesIn('theirs'), outOfOrder(placesIn('ours'))];
    const steady = longestInOrder(places);
    const moved = new Set(places.map(({ node }) => node).filter((node) => !steady.has(node) && !sorted.has(node)));
    this.#moves.set(parent, moved);
    return moved;
  }

  #place(theirs: TreeNode, theirParent: TreeNode): void {
    const node = this.of(theirs);
    const moving = this.#takeOut(node);
    const siblings = theirParent.children;
    const isHere = (sibling: TreeNode): boolean => this.of(sibling).parent === this.of(theirParent);
    const next = siblings.find((sibling, at) => at > theirs.index && !this.#needsPlace(this.of(sibling)));
    // A sentence goes beside its neighbour, even if a person has split or joined their paragraph.
    const previous = siblings.findLast((sibling, at) => at < theirs.index && (theirs.inline || isHere(sibling)));
    const isBeforeNext = next && (theirs.inline ? !previous : this.#isSplitFrom(theirs, next));
    const neighbour = isBeforeNext ? this.of(next) : previous && this.of(previous);
    const parent = neighbour?.parent ?? this.of(theirParent);
    const { children } = parent;
    let at = neighbour ? children.lastIndexOf(neighbour) + (isBeforeNext ? 0 : 1) : 0;
    // A node that is last in its list or section in the source goes last in the translation, even if a person has
    // reordered the items.
    const isLast = !theirs.inline && (!next || next.role === 'heading');
    const passes = (other: Merged): boolean =>
      isLast
        ? (other.ours ?? other.theirs)?.role !== 'heading' && !this.#belongsAfter(other, theirs)
        : !other.theirs && !this.#belongsAfter(other, theirs);
    if (!isBeforeNext) while (at < children.length && passes(children[at] as Merged)) at++;
    this.#insert(moving, parent, at);
  }

  /** Removes a node from its place, with what a person has added after it. */
  #takeOut(node: Merged): Merged[] {
    const siblings = node.parent?.children ?? [];
    const at = siblings.indexOf(node);
    if (at < 0) return [node];
    let end = at + 1;
    while (siblings[end] && !siblings[end]?.base && !siblings[end]?.theirs) end++;
    return siblings.splice(at, end - at);
  }

  /** Whether a block of the translation starts with something that follows `node` in the new source. */
  #belongsAfter({ ours }: Merged, node: TreeNode): boolean {
    const first = ours && subtreeOf(ours).find((inner) => this.of(inner).theirs);
    return !!first && (this.of(first).theirs?.order ?? 0) > (subtreeOf(node).at(-1)?.order ?? 0);
  }

  /** Whether a new paragraph starts with a sentence that `next` had. */
  #isSplitFrom(node: TreeNode, next: TreeNode): boolean {
    const first = subtreeOf(node).find(isSentence);
    const { base } = this.of(next);
    return !!first && [...ancestorsOf(this.of(first).base)].includes(base as TreeNode);
  }
}

type Place = { node: TreeNode; index: number };

/** The nodes that have changed places with any other. */
function outOfOrder(places: readonly Place[]): Set<TreeNode> {
  const found = new Set<TreeNode>();
  let [highest, lowest] = [-1, Number.POSITIVE_INFINITY];
  for (const { node, index } of places) {
    if (index < highest) found.add(node);
    highest = Math.max(highest, index);
  }
  for (const { node, index } of places.toReversed()) {
    if (index > lowest) found.add(node);
    lowest = Math.min(lowest, index);
  }
  return found;
}

/** The nodes of a longest increasing subsequence, by patience sorting. */
function longestInOrder(places: readonly Place[]): Set<TreeNode> {
  type Chain = Place & { previous?: Chain };
  const tops: Chain[] = [];
  for (const place of places) {
    let [low, high] = [0, tops.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tops[middle] as Chain).index < place.index) low = middle + 1;
      else high = middle;
    }
    tops[low] = { ...place, previous: tops[low - 1] };
  }
  const nodes = new Set<TreeNode>();
  for (let link = tops.at(-1); link; link = link.previous) nodes.add(link.node);
  return nodes;
}
