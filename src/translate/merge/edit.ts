/** Aligns a write of a whole field with the translation that it replaces. This is the one place where pairs are found. */
import { isDeepStrictEqual } from 'node:util';
import type { JsonValue } from '../../shared/json.ts';
import type { Field } from '../field.ts';
import { hasLetter } from '../formats/core/parts.ts';
import { unlessInvalid } from '../formats/read.ts';
import { likeness, scaleOf, traitsOf } from './likeness.ts';
import { Matching } from './match.ts';
import {
  type Authorship,
  answeredIn,
  matchToSource,
  type OpenText,
  openText,
  parseTarget,
  recordOf,
  type Target,
} from './open.ts';
import { type Link, pairSentences } from './pair-sentences.ts';
import { type AlignedText, compact, type Span, type StoredText } from './record.ts';
import { signsIn } from './signs.ts';
import { idsByNode, idsOf, nodesById, parse, type Revision, revise, treeOf } from './source.ts';
import { measure, type Range, type Stream, streamOf } from './stream.ts';
import type { TreeNode } from './tree.ts';

/** How many sentences a person may join into one, or split one into. */
const MAX_JOINED = 5;
/**
 * An edit counts as written for a newer source only if it changed about as much as that source did. This is the margin,
 * in likeness (0 to 1), by which it may have changed less.
 */
const LAG = 0.4;

interface Adoption {
  /** Who wrote the value. Absent for the machine. */
  editor?: string;
  /** The machine's translation that `editor` started from, if it is known. */
  machine?: JsonValue;
}

/** Makes the record for a translation of `field` that has none, such as one that was written by hand. */
export async function adoptTranslation(
  field: Field,
  value: JsonValue,
  { editor, machine }: Adoption = {},
): Promise<AlignedText> {
  if (editor !== undefined && machine !== undefined)
    return recordEdit({ source: field.value, value: machine }, field, value, editor);
  const open = await openText({ source: field.value, value }, field, editor);
  if (!open) return unreadable(field, value, editor);
  return {
    source: field.value,
    value,
    record: recordOf({ ...open, record: { ...open.record, isRewritten: editor === undefined ? undefined : true } }),
  };
}

/** The record of a value that cannot be parsed: one span of no text that may answer anything. */
async function unreadable(field: Field, value: JsonValue, editor: string | undefined): Promise<AlignedText> {
  const parsed = await unlessInvalid(parse(field));
  const ids = parsed ? idsOf(parsed) : [];
  const span: Span = { ids, ...measure(''), editor, doubt: 'uncertain' };
  return {
    source: field.value,
    value,
    record: compact({ format: parsed?.field.format ?? 'text', ids, spans: [span] }),
  };
}

/**
 * Records that `editor` has replaced the translation with `value`. Unchanged text keeps its pairing and its author
 * wherever it has moved, and changed text takes over the pairing of what it replaced. If `field` is newer than
 * `old.source`, the result still answers `old.source`, and notes what was written for the newer sentences.
 */
export async function recordEdit(
  old: StoredText | undefined,
  field: Field,
  value: JsonValue,
  editor: string,
): Promise<AlignedText> {
  const before = await openText(old, field);
  if (!old || !before) return adoptTranslation(field, value, { editor });
  if (isDeepStrictEqual(old.value, value)) return { ...old, record: recordOf(before) };
  const parsed = await parseTarget(before.source, value);
  if (!parsed) return unreadable(field, value, editor);
  const stream = streamOf(parsed.segmented);
  const target = { ...parsed, stream, tree: await treeOf(parsed, stream, irregularSpans(before.target, stream)) };

  // Without a record, the old value may be a stand-in that is partly in the source's language.
  const scale = old.record ? 1 : scaleOf(before.target.tree, target.tree);
  const { spans, written } = inheritSpans(before, target, scale, editor);
  const after = { ...before, target, spans, record: { ...before.record, isRewritten: true as const } };
  const current = await revise(before.source, (await unlessInvalid(parse(field))) ?? before.source);
  markAhead(after, current, written);
  placeAdditions(before, after, current, editor);

  // What was noted or was waiting for a sentence is out of date once a person has written that sentence.
  const rewritten = answeredIn(new Map([...spans].filter(([sentence]) => written.has(sentence))));
  const others = <T>(byId: Record<string, T> = {}): Record<string, T> =>
    Object.fromEntries(Object.entries(byId).filter(([id]) => !rewritten.has(id)));
  const { previous, waiting } = before.record;
  const accepted = [...new Set([...(before.record.accepted ?? []), ...signsIn(after).keys()])];
  const record = { ...after.record, accepted, previous: others(previous), waiting: others(waiting) };
  return { source: old.source, value, record: recordOf({ ...after, record }) };
}

/**
 * Gives each sentence of `target` the span of what it replaced, if anything. `written` has the sentences that are new
 * or changed, each with its likeness to what it replaced.
 */
function inheritSpans(
  before: OpenText,
  target: Target,
  scale: number,
  editor: string,
): { spans: OpenText['spans']; written: Map<TreeNode, number> } {
  const matching = new Matching(before.target.tree, target.tree, scale)
    .matchSentences(MAX_JOINED)
    .matchBlocks()
    .matchRepeats();
  const spans = new Map<TreeNode, Authorship>();
  const written = new Map(target.tree.sentences.map((sentence) => [sentence, 0]));
  const keysOf = (nodes: TreeNode[]): string[] => nodes.map(({ key }) => key);
  for (const { left, right, doubt } of pairSentences(matching)) {
    const replaced = left.map((sentence) => before.spans.get(sentence) as Authorship);
    const isUnchanged = isDeepStrictEqual(keysOf(left), keysOf(right));
    const doubts = [doubt, ...replaced.map((span) => span.doubt)];
    const ahead = [...new Set(replaced.flatMap((span) => span.ahead ?? []))];
    const edited: Authorship = {
      ids: [...new Set(replaced.flatMap(({ ids }) => ids))],
      editor,
      doubt: doubts.includes('uncertain') ? 'uncertain' : doubts.find(Boolean),
      ahead: ahead.length > 0 ? ahead : undefined,
    };
    for (const [at, sentence] of right.entries()) {
      spans.set(sentence, isUnchanged ? (replaced[at] as Authorship) : edited);
      if (isUnchanged) written.delete(sentence);
      else written.set(sentence, likeness({ left, right }));
    }
  }
  return { spans, written };
}

/**
 * Finds in the new text the old spans that are no sentences to the segmenter, as when a service has left out a full
 * stop. Without this, they would count as joined or split by whoever next saves the field.
 */
function irregularSpans(old: Target, { text, sentences }: Stream): Range[] {
  const edgesOf = (ranges: readonly Range[]): Set<number> => new Set(ranges.flatMap(({ from, to }) => [from, to]));
  const [oldEdges, edges] = [edgesOf(old.stream.sentences), edgesOf(sentences)];
  const regular = new Set(old.stream.sentences.map(({ from, to }) => `${from} ${to}`));
  const taken = new Uint8Array(text.length);
  const cuts: Range[] = [];
  const irregular = old.tree.sentences
    .map(({ range }) => range as Range)
    .filter(({ from, to }) => !regular.has(`${from} ${to}`));
  for (const { from, to } of irregular.sort((a, b) => b.to - b.from - (a.to - a.from))) {
    const wanted = old.stream.text.slice(from, to);
    // A span that began or ended in the middle of a sentence may do so again, unless it is short enough to match part
    // of a word.
    const mayCut = wanted.length > 12 || !hasLetter(wanted.slice(-1));
    const mayEndAt = (at: number, oldAt: number): boolean => edges.has(at) || (mayCut && !oldEdges.has(oldAt));
    const fits = (at: number): boolean =>
      mayEndAt(at, from) && mayEndAt(at + wanted.length, to) && !taken.subarray(at, at + wanted.length).includes(1);
    let at = text.indexOf(wanted);
    while (at >= 0 && !fits(at)) at = text.indexOf(wanted, at + 1);
    if (at < 0) continue;
    taken.fill(1, at, at + wanted.length);
    cuts.push({ from: at, to: at + wanted.length });
  }
  return cuts.sort((a, b) => a.from - b.from);
}

/**
 * Notes which edits were written for a source that is newer than the one translated. An edit was not, if it has a number
 * or link that only the old source has, or if it changes far less than the source did.
 */
function markAhead({ source, spans }: OpenText, current: Revision, written: ReadonlyMap<TreeNode, number>): void {
  const [known, idOf] = [nodesById(source), idsByNode(current)];
  const marksOf = (nodes: TreeNode[]): string[] => nodes.flatMap((node) => [...traitsOf(node).marks]);
  for (const [sentence, alike] of written) {
    const span = spans.get(sentence);
    const left = span?.ids.flatMap((id) => known.get(id) ?? []) ?? [];
    const right = left.flatMap((node) => current.changes.partnerOf(node) ?? []);
    const ahead = right.map((node) => idOf.get(node) as string);
    if (!span || ahead.every((id) => known.has(id))) continue;
    const hasOldMark = marksOf(left).some(
      (mark) => traitsOf(sentence).marks.has(mark) && !marksOf(right).includes(mark),
    );
    const isForOld = hasOldMark || alike - likeness({ left, right }) > LAG;
    spans.set(sentence, { ...span, ahead: isForOld ? span.ahead : ahead });
  }
}

/**
 * Gives a span to each sentence that replaces nothing. It may answer a source sentence that had no translation: one
 * that was dropped earlier, or that is new in `current`. Otherwise it is the person's own addition.
 */
function placeAdditions(before: OpenText, after: OpenText, current: Revision, editor: string): void {
  const { source, target, spans } = after;
  const added = target.tree.sentences.filter((sentence) => !spans.has(sentence));
  if (added.length === 0) return;
  const [answeredBefore, answered] = [answeredIn(before.spans), answeredIn(spans)];
  const [known, idOf] = [new Set(source.ids), idsByNode(current)];
  for (const { left, right, doubt = 'assumed' } of pairWithUnanswered(after, current, answeredBefore)) {
    const ids = left.map((node) => idOf.get(node) as string);
    const ahead = ids.every((id) => known.has(id)) ? undefined : ids;
    for (const sentence of right) spans.set(sentence, { ids: ids.filter((id) => known.has(id)), ahead, editor, doubt });
  }
  // If this edit also removed a sentence, the added one may be that sentence, reworded and moved. So it is marked as
  // doubtful.
  const doubt = [...answeredBefore].some((id) => !answered.has(id)) ? 'uncertain' : undefined;
  for (const sentence of added) if (!spans.has(sentence)) spans.set(sentence, { ids: [], editor, doubt });
}

/** Pairs the sentences that have no span with those of `current` that are not `answered`, where their lengths fit. */
function pairWithUnanswered(open: OpenText, current: Revision, answered: ReadonlySet<string>): Link[] {
  // An id of the old source stands for the sentence that has taken its place.
  const sentences = nodesById(current);
  for (const [id, sentence] of nodesById(open.source)) {
    const successor = current.changes.partnerOf(sentence);
    if (successor) sentences.set(id, successor);
  }
  const matching = matchToSource(open, current.tree, sentences);
  matching.group({ left: [...answered].flatMap((id) => sentences.get(id) ?? []), right: [] });
  return pairSentences(matching.matchSentences(1)).filter(
    (link) => !link.right.some((sentence) => open.spans.has(sentence)) && matching.stretchOf(link) < 1,
  );
}
