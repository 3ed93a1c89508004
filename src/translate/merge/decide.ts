/** Decides, sentence by sentence, what a change of the source means for its translation. */
import type { SentenceRange } from '../formats/core/sentences.ts';
import type { Tagged } from '../tagged.ts';
import type { Inline } from './inline.ts';
import { likeness } from './likeness.ts';
import { followMarkup, taggedOf } from './markup.ts';
import { type Answer, type Authorship, answersOf, type OpenText } from './open.ts';
import type { SegmentPair, SegmentRecord } from './record.ts';
import { idsByNode, nodesById, type Revision } from './source.ts';
import { ancestorsOf, isSentence, subtreeOf, type TreeNode } from './tree.ts';

/** Something that a person wrote and that is no longer in the value. `source` is the sentence that it answered. */
export type LostText = { source?: Tagged; target: Tagged };

export interface MergePolicy {
  /** Whether a translation whose source is unchanged is to be made again. */
  redo?(segment: { id: string; source: Tagged; target: Tagged; editor?: string; isApproved: boolean }): boolean;
  /** Keeps a person's text, as stale, when its source changes. By default the machine's replaces it. */
  keepEdits?: boolean;
}

/** An answer that stays in the translation. `ids` are now those of the new source. */
export interface Kept extends Answer {
  /** Parallel to `sentences`. */
  inlines: Inline[];
  spans: Authorship[];
  /** Its text with the source's tokens. `fits` says that it can be spliced into the new source as it is. */
  target: Tagged;
  fits: boolean;
}

/** A translation that is yet to be written into the source's markup. */
export type Given = { target: Tagged; span: Authorship };

export interface Decisions {
  kept: Kept[];
  /** By id. Every other segment of the new source is in `kept`, or `omitted`, or needs the machine. */
  given: Map<string, Given>;
  omitted: Set<string>;
  previous: Record<string, SegmentPair>;
  lost: LostText[];
}

/** The likeness from which a changed sentence is still about the same thing. */
const SAME_SUBJECT = 0.5;

export function decide(open: OpenText, current: Revision, policy: MergePolicy): Decisions {
  const { source: base, record } = open;
  const [before, after, idOf] = [nodesById(base), nodesById(current), idsByNode(current)];
  const given = waitingIn(record, current.ids);
  const answers = answersOf(open.spans);
  const answered = new Set([...open.spans.values()].flatMap(({ ids, ahead = [] }) => [...ids, ...ahead]));
  // Only a person drops sentences. One that the machine's text lacks is translated again.
  const omitted = new Set((record.isRewritten ? base.ids : []).filter((id) => !answered.has(id) && !given.has(id)));
  const decisions: Decisions = { kept: [], given, omitted, previous: {}, lost: [] };
  const successorOf = (id: string): string | undefined =>
    idOf.get(current.changes.partnerOf(before.get(id)) as TreeNode);
  for (const [id, pair] of Object.entries(record.previous ?? {})) {
    const successor = successorOf(id);
    if (successor && !given.has(successor)) decisions.previous[successor] = pair;
  }

  for (const answer of answers) {
    const spans = answer.sentences.map((sentence) => open.spans.get(sentence) as Authorship);
    const inlines = answer.sentences.map(({ inline }) => inline as Inline);
    const members = answer.ids.map((id) => before.get(id) as TreeNode);
    const sentence = members[0]?.inline?.sentence;
    const source = members.map(({ inline }) => inline?.sentence?.text).join(' ');
    const { target, fits } = taggedOf(inlines, sentence);
    const { editor, isApproved = false } = spans.find((span) => span.editor) ?? spans[0] ?? {};
    const successors = answer.ids.flatMap((id) => successorOf(id) ?? []);
    const survivors = answer.ids.filter((id) => after.has(id));
    const ahead = [...new Set(spans.flatMap((span) => span.ahead ?? []))];
    const isSingle = fits && members.length === 1;

    const keep = (ids: string[], change: Partial<Authorship> = {}, more: Partial<Kept> = {}): void => {
      const updated = spans.map((span) => ({ ...span, ids, ahead: undefined, ...change }));
      decisions.kept.push({ ...answer, ids, inlines, spans: updated, target, fits: isSingle, ...more });
    };
    const remember = (ids: string[]): void => {
      const isStale = spans.some((span) => span.isStale);
      for (const id of ids)
        if (!given.has(id) && !(isStale && decisions.previous[id])) decisions.previous[id] = { source, target };
    };
    const replace = (): void => {
      if (editor !== undefined || isApproved) remember(successors);
      // What a person has replaced by a new translation of their own is not lost.
      const isRewritten = successors.length > 0 && successors.every((id) => given.has(id));
      if (editor !== undefined && !isRewritten) decisions.lost.push(source ? { source, target } : { target });
    };
    const keepStale = (): void => {
      remember(successors.filter((id) => !survivors.includes(id)));
      keep(successors, { isStale: true, isApproved: undefined }, { fits: false });
    };
    const isRedone = (id: string, at: number): boolean =>
      policy.redo?.({ id, source: members[at]?.inline?.sentence?.text ?? '', target, editor, isApproved }) ?? false;

    if ([...successors, ...ahead].some((id) => given.has(id))) replace();
    else if (ahead.length > 0 && ahead.every((id) => after.has(id))) keep(ahead, {}, { fits: false });
    else if (members.length === 0) {
      if (editor === undefined || ahead.length > 0 || isBesideReplaced(answer.sentences[0] as TreeNode, open, current))
        replace();
      else keep([]);
    } else if (survivors.length < members.length) {
      // Text of uncertain pairing may answer a sentence that is still there.
      const isUncertain = spans.some(({ doubt }) => doubt === 'uncertain');
      const stays = policy.keepEdits ? isUncertain || successors.length > 0 : isUncertain && survivors.length > 0;
      if (editor !== undefined && stays) keepStale();
      else replace();
    } else if (answer.ids.some(isRedone)) replace();
    else if (members.every((member, at) => member.key === after.get(answer.ids[at] as string)?.key)) keep(answer.ids);
    else {
      // The words are the same, and the markup is not.
      const inlinesOf = (nodes: (TreeNode | undefined)[]): Inline[] => nodes.map((node) => node?.inline as Inline);
      const followed = followMarkup(inlines, inlinesOf(members), inlinesOf(answer.ids.map((id) => after.get(id))));
      const [id = '', span] = [answer.ids[0], spans[0] as Authorship];
      if (followed) {
        keep(answer.ids, {}, { inlines: followed.inlines });
        if (editor !== undefined)
          for (const markup of followed.overruled) decisions.lost.push({ source, target: markup });
      } else if (isSingle && !hasTwins(sentence)) given.set(id, { target, span: { ...span, editor, ids: [id] } });
      else if (editor !== undefined) keepStale();
      else replace();
    }
  }
  return decisions;
}

/** The translations that people gave for sentences of the new source before it was merged. */
export function waitingIn(record: SegmentRecord | undefined, ids: readonly string[]): Map<string, Given> {
  const waiting = new Map(Object.entries(record?.waiting ?? {}));
  return new Map(
    ids.flatMap((id): [string, Given][] => {
      const { target, editor } = waiting.get(id) ?? {};
      return target === undefined ? [] : [[id, { target, span: { ids: [id], editor } }]];
    }),
  );
}

/** Whether two tokens stand for the same link or code, so that a translation does not show which is which. */
function hasTwins(sentence: SentenceRange | undefined): boolean {
  const spellings = new Map<number, string>();
  for (const { token, parts } of sentence?.markup ?? [])
    spellings.set(token.id, (spellings.get(token.id) ?? '') + parts.map(({ raw }) => raw).join(''));
  return new Set(spellings.values()).size < spellings.size;
}

/** Whether a person's addition is in a paragraph, item or row whose source sentences have all gone or been replaced. */
function isBesideReplaced(addition: TreeNode, { source, spans }: OpenText, { changes }: Revision): boolean {
  const before = nodesById(source);
  const lives = (left: TreeNode): boolean => {
    const right = changes.partnerOf(left);
    return !!right && (left.words === right.words || likeness({ left: [left], right: [right] }) >= SAME_SUBJECT);
  };
  return [...ancestorsOf(addition)]
    .filter(({ run, role }) => run || role === 'item')
    .some((block) => {
      const ids = subtreeOf(block).flatMap((node) => (isSentence(node) ? (spans.get(node)?.ids ?? []) : []));
      return ids.length > 0 && !ids.some((id) => lives(before.get(id) as TreeNode));
    });
}
