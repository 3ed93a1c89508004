/** Decides, sentence by sentence, what a change of the source means for its translation. */
import { type Tagged, toPieces } from '../../shared/tagged.ts';
import type { Inline } from './inline.ts';
import { likeness } from './likeness.ts';
import { followMarkup, taggedOf } from './markup.ts';
import { type Answer, type Authorship, answeredIn, answersOf, type OpenText } from './open.ts';
import type { EarlierPair, SegmentRecord } from './record.ts';
import { idsByNode, nodesById, type Revision } from './source.ts';
import { ancestorsOf, inlinesOf, subtreeOf, type TreeNode } from './tree.ts';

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
  previous: Record<string, EarlierPair>;
  lost: LostText[];
}

/** The likeness from which a changed sentence is still about the same thing. */
const SAME_SUBJECT = 0.5;

/** An answer of the old translation, with all that its fate depends on. */
interface Candidate extends Kept {
  /** The old sentences that it answers, and their text. */
  members: TreeNode[];
  source: Tagged;
  /** The span that speaks for it: a person's, if there is one. */
  author: Authorship;
  /** The ids of what its sentences have become, changed or not, and of those whose words are unchanged. */
  successors: string[];
  survivors: string[];
  /** The ids of the newer sentences that it was written for. */
  ahead: string[];
}

export function decide(open: OpenText, current: Revision, policy: MergePolicy): Decisions {
  return new Decider(open, current, policy).decide();
}

class Decider {
  readonly #open: OpenText;
  readonly #current: Revision;
  readonly #policy: MergePolicy;
  /** The sentences of the old and the new source by id, and the id of each new one. */
  readonly #before: Map<string, TreeNode>;
  readonly #after: Map<string, TreeNode>;
  readonly #idOf: Map<TreeNode | undefined, string>;
  readonly #result: Decisions;

  constructor(open: OpenText, current: Revision, policy: MergePolicy) {
    this.#open = open;
    this.#current = current;
    this.#policy = policy;
    this.#before = nodesById(open.source);
    this.#after = nodesById(current);
    this.#idOf = idsByNode(current);
    this.#result = { kept: [], given: waitingIn(open.record, current.ids), omitted: new Set(), previous: {}, lost: [] };
  }

  decide(): Decisions {
    const { source, spans, record } = this.#open;
    // Only a person drops sentences. One that the machine's text lacks is translated again.
    const answered = answeredIn(spans);
    if (record.isRewritten)
      this.#result.omitted = new Set(source.ids.filter((id) => !answered.has(id) && !this.#result.given.has(id)));
    for (const [id, pair] of Object.entries(record.previous ?? {}))
      for (const successor of this.#successorsOf([id])) this.#carryOver(pair, successor);
    for (const answer of answersOf(spans)) this.#settle(this.#candidateOf(answer));
    return this.#result;
  }

  /** Hands an earlier wording on to the sentence `id`, or uses it again if the source has changed back. */
  #carryOver(pair: EarlierPair, id: string): void {
    const { given, previous } = this.#result;
    if (given.has(id)) return;
    const { source, target, author } = pair;
    const isBack = author && source === textOf(this.#after.get(id));
    if (isBack && !this.#isRedone(id, source, target, author))
      given.set(id, { target, span: { ...author, ids: [id] } });
    else previous[id] = pair;
  }

  /** The rules of the table in docs/internals/merge.md. The first that applies decides. */
  #settle(it: Candidate): void {
    const { ids, members, successors, survivors, ahead, target, author } = it;
    if ([...successors, ...ahead].some((id) => this.#result.given.has(id))) this.#replace(it);
    else if (ahead.length > 0 && ahead.every((id) => this.#after.has(id)))
      this.#keep({ ...it, ids: ahead, fits: false });
    else if (ids.length === 0) this.#settleAddition(it);
    else if (survivors.length < ids.length) this.#settleChanged(it);
    else if (ids.some((id, at) => this.#isRedone(id, textOf(members[at]), target, author))) this.#replace(it);
    else if (ids.every((id, at) => members[at]?.key === this.#after.get(id)?.key)) this.#keep(it);
    else this.#settleMarkup(it);
  }

  /** Settles a text that answers no sentence of either source. */
  #settleAddition(it: Candidate): void {
    const isPersonsOwn = it.author.editor !== undefined && it.ahead.length === 0;
    if (isPersonsOwn && !this.#isBesideReplaced(it.sentences[0] as TreeNode)) this.#keep(it);
    else this.#replace(it);
  }

  /** Settles a text whose source sentence has other words now, or has gone. */
  #settleChanged(it: Candidate): void {
    const { editor, isApproved, doubt } = it.author;
    // Text of uncertain pairing may answer a sentence that is still there.
    const isUncertain = it.spans.some((span) => span.doubt === 'uncertain');
    const stays = this.#policy.keepEdits
      ? isUncertain || it.successors.length > 0
      : isUncertain && it.survivors.length > 0;
    const canReturn = isPortable(it) && !isStale(it);
    const author = canReturn ? { editor, isApproved, doubt } : undefined;
    if (editor !== undefined && this.#hasSameWords(it)) this.#keepStale(it, author, 'markup');
    else if (editor !== undefined && stays) this.#keepStale(it, author);
    else this.#replace(it, author);
  }

  /** Whether its sentences differ only in which words are marked up, as when one has become bold or a link. */
  #hasSameWords({ ids, members, successors, target, author }: Candidate): boolean {
    const isSame = (id: string, at: number): boolean => withoutPairs(this.#after.get(id)) === withoutPairs(members[at]);
    const isRedone = (id: string): boolean => this.#isRedone(id, textOf(this.#after.get(id)), target, author);
    return successors.length === ids.length && successors.every(isSame) && !successors.some(isRedone);
  }

  /** Settles a text whose source sentences have the same words as before, and other markup. */
  #settleMarkup(it: Candidate): void {
    const { ids, members, source, target, author } = it;
    const followed = followMarkup(it.inlines, inlinesOf(members), inlinesOf(ids.map((id) => this.#after.get(id))));
    if (followed) {
      this.#keep({ ...it, inlines: followed.inlines });
      if (author.editor !== undefined)
        for (const markup of followed.overruled) this.#result.lost.push({ source, target: markup });
    } else if (isPortable(it)) this.#result.given.set(ids[0] as string, { target, span: { ...author, ids } });
    else if (author.editor !== undefined) this.#keepStale(it, undefined, 'markup');
    else this.#replace(it);
  }

  #keep({ ids, sentences, inlines, spans, target, fits }: Kept): void {
    const updated = spans.map((span) => ({ ...span, ids, ahead: undefined }));
    this.#result.kept.push({ ids, sentences, inlines, spans: updated, target, fits });
  }

  #keepStale(it: Candidate, author?: EarlierPair['author'], why?: Authorship['reason']): void {
    const changed = it.successors.filter((id) => !it.survivors.includes(id));
    this.#remember(it, changed, author);
    // A text that was already stale keeps its earlier reason, which matters more than new markup.
    const reason = why && isStale(it) ? it.author.reason : why;
    const spans = it.spans.map((span): Authorship => ({ ...span, isStale: true, reason, isApproved: undefined }));
    this.#keep({ ...it, ids: it.successors, spans, fits: false });
  }

  #replace(it: Candidate, author?: EarlierPair['author']): void {
    const { source, target, successors } = it;
    const { editor, isApproved } = it.author;
    const untranslated = successors.filter((id) => !this.#result.given.has(id));
    if (editor !== undefined || isApproved) this.#remember(it, untranslated, author);
    // What a person has replaced by another translation of their own is not lost.
    const isSuperseded = successors.length > 0 && untranslated.length === 0;
    if (editor !== undefined && !isSuperseded) this.#result.lost.push(source ? { source, target } : { target });
  }

  /** Notes it as the earlier wording of `ids`. Stale text was written for the source that is noted already. */
  #remember(it: Candidate, ids: readonly string[], author: EarlierPair['author']): void {
    const { previous } = this.#result;
    for (const id of ids)
      previous[id] = (isStale(it) ? previous[id] : undefined) ?? { source: it.source, target: it.target, author };
  }

  #candidateOf({ ids, sentences }: Answer): Candidate {
    const spans = sentences.map((sentence) => this.#open.spans.get(sentence) as Authorship);
    const members = ids.map((id) => this.#before.get(id) as TreeNode);
    const inlines = inlinesOf(sentences);
    const { target, fits } = taggedOf(inlines, members[0]?.inline?.sentence);
    return {
      ids,
      sentences,
      inlines,
      spans,
      target,
      fits: fits && ids.length === 1,
      members,
      source: members.map(textOf).join(' '),
      author: authorOf(spans),
      successors: this.#successorsOf(ids),
      survivors: ids.filter((id) => this.#after.has(id)),
      ahead: [...new Set(spans.flatMap((span) => span.ahead ?? []))],
    };
  }

  #successorsOf(ids: readonly string[]): string[] {
    return ids.flatMap((id) => this.#idOf.get(this.#current.changes.partnerOf(this.#before.get(id))) ?? []);
  }

  #isRedone(id: string, source: Tagged, target: Tagged, { editor, isApproved }: Partial<Authorship>): boolean {
    return this.#policy.redo?.({ id, source, target, editor, isApproved: isApproved ?? false }) ?? false;
  }

  /** Whether an addition is in a paragraph, item or row whose source sentences have all gone or been replaced. */
  #isBesideReplaced(addition: TreeNode): boolean {
    const lives = (id: string): boolean => {
      const left = [this.#before.get(id) as TreeNode];
      const right = this.#successorsOf([id]).map((successor) => this.#after.get(successor) as TreeNode);
      return likeness({ left, right }) >= SAME_SUBJECT;
    };
    return [...ancestorsOf(addition)]
      .filter(({ run, role }) => run || role === 'item')
      .map((block) => subtreeOf(block).flatMap((node) => this.#open.spans.get(node)?.ids ?? []))
      .some((ids) => ids.length > 0 && !ids.some(lives));
  }
}

/** The span that speaks for several: a person's, if there is one. */
export function authorOf(spans: readonly Authorship[]): Authorship {
  return spans.find(({ editor }) => editor) ?? (spans[0] as Authorship);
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

/**
 * Whether its `target` can be written into any sentence with the same words. It cannot if two tokens stand for the same
 * link or code, as the translation then does not show which is which.
 */
function isPortable({ fits, members }: Candidate): boolean {
  const spellings = new Map<number, string>();
  for (const { token, parts } of members[0]?.inline?.sentence?.markup ?? [])
    spellings.set(token.id, (spellings.get(token.id) ?? '') + parts.map(({ raw }) => raw).join(''));
  return fits && new Set(spellings.values()).size === spellings.size;
}

function isStale({ spans }: Candidate): boolean {
  return spans.some((span) => span.isStale);
}

function textOf(sentence: TreeNode | undefined): Tagged {
  return sentence?.inline?.sentence?.text ?? '';
}

/** A sentence without the tokens around its words. A lone token, such as a placeholder, counts as a word. */
function withoutPairs(sentence: TreeNode | undefined): string {
  const pieces = toPieces(textOf(sentence));
  const words = pieces.map((it) =>
    typeof it === 'string' ? it : it.kind === 'open' || it.kind === 'close' ? '' : '\0',
  );
  return words.join('').replace(/\s+/g, ' ');
}
