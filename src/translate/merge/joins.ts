/** Writes to a segment whose translation answers other segments too. */

import { isToken, type Tagged, tokensMatch, toPieces, toTagged } from '../../shared/tagged.ts';
import type { Field } from '../field.ts';
import type { TextRun } from '../formats/core/parts.ts';
import type { Kept } from './decide.ts';
import type { Inline } from './inline.ts';
import { numberedOf } from './markup.ts';
import { type Answer, type Authorship, answersOf, type OpenText, openText, recordOf } from './open.ts';
import { type AlignedText, compact } from './record.ts';
import { nodesById, revise } from './source.ts';
import { inlinesOf, type TreeNode } from './tree.ts';
import { writeIntoTranslation } from './write.ts';

/** Replaces the text of a join, which goes on answering all its sentences. `target` needs the tokens of that text. */
export async function rewordJoin(
  open: OpenText,
  join: Answer,
  target: Tagged,
  editor: string,
): Promise<AlignedText | 'tokens' | 'format'> {
  const inline = reworded(open, join, target);
  if (typeof inline === 'string') return inline;
  const kept = answersOf(open.spans).map(({ ids, sentences }): Kept => {
    const spans = sentences.map((sentence) => open.spans.get(sentence) as Authorship);
    const same = { ids, sentences, inlines: inlinesOf(sentences), spans, target: '', fits: false };
    if (sentences[0] !== join.sentences[0]) return same;
    const ahead = [...new Set(spans.flatMap((span) => span.ahead ?? []))];
    const doubt = spans.find((span) => span.doubt)?.doubt;
    const span = { ids, editor, doubt, ahead: ahead.length > 0 ? ahead : undefined };
    return { ...same, sentences: sentences.slice(0, 1), inlines: [inline], spans: [span] };
  });
  const decisions = { kept, given: new Map(), omitted: new Set<string>(), previous: {}, lost: [] };
  const written = await writeIntoTranslation(open, await revise(open.source, open.source), decisions);
  if (!written || written.lost.length > 0) return 'format';
  const record = compact({ ...recordOf(open), spans: written.spans });
  return { source: open.source.field.value, value: written.value, record };
}

/**
 * Has `target` answer the segments `ids` together, in place of their translations, and changes nothing else. `text` must
 * answer `field`. Undefined unless those translations stand side by side, answer no other segment, and have markup that
 * the tokens of `target` name beyond doubt. `target` is numbered as `listSegments` shows a join.
 */
export async function joinSegments(
  text: AlignedText,
  field: Field,
  { ids, target }: { ids: string[]; target: Tagged },
  editor: string,
): Promise<AlignedText | undefined> {
  const open = await openText(text, field);
  if (!open) return undefined;
  const members = answersOf(open.spans).filter((answer) => answer.ids.some((id) => ids.includes(id)));
  const sentences = members.flatMap((answer) => answer.sentences);
  const all = open.target.tree.sentences;
  const start = all.indexOf(sentences[0] as TreeNode);
  const isOneRun = sentences.every((it, at) => it === all[start + at] && it.parent === sentences[0]?.parent);
  const answered = members.flatMap((answer) => answer.ids);
  if (!isOneRun || String(answered.toSorted()) !== String(ids.toSorted())) return undefined;
  // Tokens that the first sentence lacks are numbered in the order of each translation, so two could be swapped.
  const tokenCount = (tagged: Tagged): number =>
    new Set(toPieces(tagged).flatMap((piece) => (isToken(piece) ? piece.id : []))).size;
  const first = nodesById(open.source).get(ids[0] as string)?.inline?.sentence;
  if (!first || tokenCount(target) > tokenCount(first.text) + 1) return undefined;
  const spans = new Map(open.spans);
  for (const sentence of sentences) spans.set(sentence, { ids });
  const joined = await rewordJoin({ ...open, spans }, { ids, sentences }, target, editor);
  return typeof joined === 'string' ? undefined : joined;
}

function reworded(open: OpenText, { ids, sentences }: Answer, target: Tagged): Inline | 'tokens' | 'format' {
  const inlines = inlinesOf(sentences);
  const [first, last] = [inlines[0] as Inline, inlines.at(-1) as Inline];
  const shown = numberedOf(inlines, nodesById(open.source).get(ids[0] as string)?.inline?.sentence);
  if (!tokensMatch(toPieces(shown.target), toPieces(target))) return 'tokens';
  const ownIds = new Map([...shown.ids].map(([own, id]) => [id, own]));
  const pieces = toPieces(target).map((piece) =>
    isToken(piece) ? { ...piece, id: ownIds.get(piece.id) ?? 0 } : piece,
  );
  const run = (sentences[0] as TreeNode).parent?.run as TextRun;
  const parts = open.target.segmented.readTranslation(run, shown.sentence, shown.parts, toTagged(pieces));
  if (!parts) return 'format';
  if (shown.isWrapped) return { parts, gap: first.gap, before: [], after: [] };
  return { ...first, parts, after: last.after, sharedAfter: last.sharedAfter };
}

/** Takes the segment `id` out of a join. The text stays for the others, as stale, since it may still say what `id` says. */
export function withoutMember(open: OpenText, join: Answer, id: string): OpenText {
  const spans = new Map(open.spans);
  const ids = join.ids.filter((other) => other !== id);
  for (const sentence of join.sentences)
    spans.set(sentence, { ...spans.get(sentence), ids, isStale: true, reason: 'parted', isApproved: undefined });
  return { ...open, spans };
}
