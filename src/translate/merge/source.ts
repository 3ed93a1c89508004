/** Reads a source as a tree with an id for each sentence, and traces its sentences from one version to the next. */
import { idOf } from '../../base/ids.ts';
import type { Field } from '../field.ts';
import type { SegmentedValue } from '../formats/core/segmented-value.ts';
import type { FormatName } from '../formats/format.ts';
import { segmentValue } from '../formats/segment.ts';
import { Matching } from './match.ts';
import { outlinerFor } from './outline.ts';
import { type Range, type Stream, streamOf } from './stream.ts';
import { isSentence, readTree, type Tree, type TreeNode } from './tree.ts';

const HASH_LENGTH = 10;

/** A value that has been parsed and segmented. */
export interface Parsed {
  field: Field & { format: FormatName };
  segmented: SegmentedValue;
}

/** `ids` is parallel to `tree.sentences` and to `segmented.segments`. */
export type Source = Parsed & { tree: Tree; ids: string[] };

/** The present source, and how its nodes pair with those of the source that was translated. */
export type Revision = Source & { changes: Matching };

/** Rejects with an `invalid` error if the value cannot be read in its format. */
export async function parse(field: Field): Promise<Parsed> {
  const segmented = await segmentValue(field.value, field.format, field);
  return { field: { ...field, format: segmented.format }, segmented };
}

export async function treeOf(
  { field, segmented }: Parsed,
  stream: Stream = streamOf(segmented),
  cuts?: Range[],
): Promise<Tree> {
  return readTree({ segmented, stream, cuts, outline: await outlinerFor(field.format) });
}

/** Caches of what is derived from a segmented value. All locales share them, for as long as that value is in memory. */
const sourceTrees = new WeakMap<SegmentedValue, Promise<Tree>>();
const sentenceHashes = new WeakMap<SegmentedValue, string[]>();
/** By the tree of the new source, and then of the old. */
const matchings = new WeakMap<Tree, WeakMap<Tree, Matching>>();

function cached<Key extends object, Value>(cache: WeakMap<Key, Value>, key: Key, make: () => Value): Value {
  const value = cache.get(key) ?? make();
  cache.set(key, value);
  return value;
}

/** The tree of a source. Callers share it, and must not change it. */
export function sourceTreeOf(parsed: Parsed): Promise<Tree> {
  return cached(sourceTrees, parsed.segmented, () => treeOf(parsed));
}

/** `stored` are the ids of a record, which are used if the source still has the same sentences. */
export async function readSource(parsed: Parsed, stored: readonly string[] = []): Promise<Source> {
  const hashes = hashesOf(parsed);
  const isSame = stored.length === hashes.length && stored.every((id, at) => hashOf(id) === hashes[at]);
  return { ...parsed, tree: await sourceTreeOf(parsed), ids: isSame ? [...stored] : idsOf(parsed) };
}

/** An id is a hash of the sentence, with a number after it for a repeat. `kept` has those that are settled already. */
export function idsOf(
  parsed: Parsed,
  kept: readonly (string | undefined)[] = [],
  retired: readonly string[] = [],
): string[] {
  const used = new Set([...kept, ...retired]);
  const counts = new Map<string, number>();
  return hashesOf(parsed).map((hash, at) => {
    if (kept[at]) return kept[at];
    for (let count = (counts.get(hash) ?? 0) + 1; ; count++) {
      const id = count === 1 ? hash : `${hash}-${count}`;
      counts.set(hash, count);
      if (!used.has(id)) return id;
    }
  });
}

/** An id without the number of a repeat. */
export function hashOf(id: string): string {
  return id.slice(0, HASH_LENGTH);
}

/** The hash of each sentence. */
export function hashesOf({ segmented }: Parsed): readonly string[] {
  return cached(sentenceHashes, segmented, () =>
    segmented.segments.map(({ text }) => hashOf(idOf(text.replace(/\s+/g, ' ')))),
  );
}

/** A sentence that both versions have keeps its id. One that has changed is paired with its successor, if it has one. */
export async function revise(base: Source, parsed: Parsed): Promise<Revision> {
  const tree = await sourceTreeOf(parsed);
  const byBase = cached(matchings, tree, () => new WeakMap<Tree, Matching>());
  const changes = cached(byBase, base.tree, () => (tree === base.tree ? unchanged(tree) : match(base.tree, tree)));
  if (tree === base.tree) return { ...base, ...parsed, changes };
  const idOfBase = idsByNode(base);
  const kept = tree.sentences.map((sentence) => {
    const before = changes.partnerOf(sentence);
    return before?.words === sentence.words ? idOfBase.get(before) : undefined;
  });
  return { ...parsed, tree, ids: idsOf(parsed, kept, base.ids), changes };
}

function match(base: Tree, tree: Tree): Matching {
  const changes = new Matching(base, tree).matchSentences(1).matchBlocks().matchRepeats();
  // The text within a sentence's markup can be paired only after that sentence.
  for (let round = 0; round < 2; round++) {
    changes.matchBlocks();
    for (const run of base.nodes)
      for (const gap of run.run ? changes.gapsIn(run, isSentence) : []) changes.pairInOrder(gap, () => true);
  }
  return changes;
}

function unchanged(tree: Tree): Matching {
  const changes = new Matching(tree, tree);
  for (const node of tree.nodes) changes.pair(node, node);
  return changes;
}

export function idsByNode({ tree, ids }: Source): Map<TreeNode, string> {
  return new Map(tree.sentences.map((sentence, at) => [sentence, ids[at] as string]));
}

export function nodesById({ tree, ids }: Source): Map<string, TreeNode> {
  return new Map(tree.sentences.map((sentence, at) => [ids[at] as string, sentence]));
}
