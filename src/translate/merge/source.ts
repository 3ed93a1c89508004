/** Reads a source as a tree with an id for each sentence, and traces its sentences from one version to the next. */
import { idOf } from '../../base/ids.ts';
import type { Field } from '../field.ts';
import type { SegmentedValue } from '../formats/core/segmented-value.ts';
import type { FormatName } from '../formats/format.ts';
import { formatOf } from '../formats/read.ts';
import { segmentValue } from '../formats/segment.ts';
import { Matching } from './match.ts';
import { outlinerFor } from './outline.ts';
import { type Range, type Stream, streamOf } from './stream.ts';
import { isSentence, readTree, type Tree, type TreeNode } from './tree.ts';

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
  const format = await formatOf(field.value, field.format);
  return { field: { ...field, format }, segmented: await segmentValue(field.value, field.format, field) };
}

export async function treeOf(
  { field, segmented }: Parsed,
  stream: Stream = streamOf(segmented),
  cuts?: Range[],
): Promise<Tree> {
  return readTree({ segmented, stream, cuts, outline: await outlinerFor(field.format) });
}

/** One request reads the same source several times. Its tree lives as long as its segmentation is held. */
const sourceTrees = new WeakMap<SegmentedValue, Tree>();

/** `stored` are the ids of a record, which are used if the source still has the same sentences. */
export async function readSource(parsed: Parsed, stored: readonly string[] = []): Promise<Source> {
  const tree = sourceTrees.get(parsed.segmented) ?? (await treeOf(parsed));
  sourceTrees.set(parsed.segmented, tree);
  const fresh = idsOf(parsed);
  const hashesOf = (ids: readonly string[]): string => ids.map((id) => id.split('-')[0]).join();
  return { ...parsed, tree, ids: hashesOf(stored) === hashesOf(fresh) ? [...stored] : fresh };
}

/** An id is a hash of the sentence, with a number after it for a repeat. `kept` has those that are settled already. */
export function idsOf(
  { segmented }: Parsed,
  kept: readonly (string | undefined)[] = [],
  retired: readonly string[] = [],
): string[] {
  const used = new Set([...kept, ...retired]);
  const counts = new Map<string, number>();
  return segmented.segments.map(({ text }, at) => {
    if (kept[at]) return kept[at];
    const hash = idOf(text.replace(/\s+/g, ' ')).slice(0, 10);
    for (let count = (counts.get(hash) ?? 0) + 1; ; count++) {
      const id = count === 1 ? hash : `${hash}-${count}`;
      counts.set(hash, count);
      if (!used.has(id)) return id;
    }
  });
}

/** A sentence that both versions have keeps its id. One that has changed is paired with its successor, if it has one. */
export async function revise(base: Source, parsed: Parsed): Promise<Revision> {
  if (parsed.segmented === base.segmented) return { ...base, ...parsed, changes: unchanged(base.tree) };
  const tree = await treeOf(parsed);
  const changes = new Matching(base.tree, tree).matchSentences(1).matchBlocks().matchRepeats();
  // The text within a sentence's markup can be paired only after that sentence.
  for (let round = 0; round < 2; round++) {
    changes.matchBlocks();
    for (const run of base.tree.nodes)
      for (const gap of run.run ? changes.gapsIn(run, isSentence) : []) changes.pairInOrder(gap, () => true);
  }
  const idOfBase = idsByNode(base);
  const kept = tree.sentences.map((sentence) => {
    const before = changes.partnerOf(sentence);
    return before?.words === sentence.words ? idOfBase.get(before) : undefined;
  });
  return { ...parsed, tree, ids: idsOf(parsed, kept, base.ids), changes };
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
