/** A translation seen segment by segment: listing segments, and setting some of them. */

import type { JsonValue } from '../../shared/json.ts';
import { type Tagged, tokensMatch, toPieces } from '../../shared/tagged.ts';
import type { Field } from '../field.ts';
import { unlessInvalid } from '../formats/read.ts';
import { decide, type Kept, waitingIn } from './decide.ts';
import { rewordJoin, withoutMember } from './joins.ts';
import { taggedOf } from './markup.ts';
import { planOpened } from './merge.ts';
import { type Answer, answersOf, type OpenText, openText, parseSource, recordOf } from './open.ts';
import { type AlignedText, compact, pairOf, type SegmentPair, type Span, type StoredText } from './record.ts';
import { signsIn } from './signs.ts';
import { idsOf, nodesById, parse, type Revision, readSource, revise, sourceTreeOf } from './source.ts';
import { ancestorsOf, inlinesOf, type TreeNode } from './tree.ts';

interface ListedSegment {
  id: string;
  source: Tagged;
  /** Absent if the segment is pending or omitted, or is answered by the `target` of the segment `joinedTo`. */
  target?: Tagged;
  /** The index of its paragraph, heading, cell or attribute within the source. */
  paragraph: number;
  /** What it stands in, unless that is a plain paragraph. */
  block?: 'heading' | 'item' | 'cell' | 'attribute';
  /** By number: the markup or placeholder that each token stands for. A pair has its two halves joined. */
  tokens?: Record<string, string>;
  writtenBy: 'machine' | 'person';
  editor?: string;
  /** `pending` has no translation yet. `stale` has one that a person wrote for an earlier wording. */
  state: 'current' | 'pending' | 'stale';
  reason?: Span['reason'];
  isApproved: boolean;
  isOmitted: boolean;
  /** Whether `target` answers this sentence alone, beyond doubt and with its tokens. Only then may memory learn it. */
  isCertain: boolean;
  /** Whether `target` has exactly the tokens of `source`, answers no other sentence, and is not `uncertain`. */
  isPaired: boolean;
  joinedTo?: string;
  previous?: SegmentPair;
  /** For a pending segment: the sentence that it replaces, and the translation of that which the value still has. */
  replaces?: SegmentPair;
}

/** Why a translation was not set: the source no longer has the sentence, tokens differ, or it breaks the format. */
type SegmentRefusal = 'gone' | 'tokens' | 'format';

/**
 * The segments of `field`, the present source, with what `old` has for each. With `only`, just the one that has this id
 * and those that are joined to it.
 */
export async function listSegments(old: StoredText | undefined, field: Field, only?: string): Promise<ListedSegment[]> {
  const parsed = await parse(field);
  const open = await openText(old, field);
  const versions = open && { open, current: await revise(open.source, parsed) };
  const ids = versions?.current.ids ?? idsOf(parsed);
  const decisions = versions && decide(versions.open, versions.current, {});
  const given = decisions?.given ?? waitingIn(old?.record, ids);
  const kept = new Map(decisions?.kept.flatMap((answer) => answer.ids.map((id) => [id, answer] as const)));
  const hasPending = ids.some((id) => !given.has(id) && !kept.has(id));
  const replaced = versions && hasPending ? replacedIn(versions.open, versions.current) : undefined;
  const { sentences } = versions?.current.tree ?? (await sourceTreeOf(parsed));
  const signs = open && signsIn(open);
  const isListed = (id = ''): boolean => only === undefined || id === only || kept.get(id)?.ids[0] === only;
  const listed = [...parsed.segmented.segments.entries()].filter(([at]) => isListed(ids[at]));
  return listed.map(([at, { text: source, paragraph }]): ListedSegment => {
    const id = ids[at] as string;
    const [own, answer] = [given.get(id), kept.get(id)];
    const spans = own ? [own.span] : (answer?.spans ?? []);
    const editor = spans.find((span) => span.editor)?.editor;
    const isOmitted = decisions?.omitted.has(id) ?? false;
    const sign = isOmitted ? signs?.get(id)?.text : undefined;
    const joinedTo = answer && answer.ids[0] !== id ? answer.ids[0] : undefined;
    const isStale = spans.some((span) => span.isStale);
    const isPaired = (!!own || !!answer?.fits) && spans.every(({ doubt }) => doubt !== 'uncertain');
    const state = isStale ? 'stale' : spans.length > 0 || isOmitted ? 'current' : 'pending';
    const previous = decisions?.previous[id];
    const optional = {
      target: joinedTo ? undefined : ((own ?? answer)?.target ?? sign),
      block: blockOf(sentences[at]),
      tokens: tokensOf(sentences[at]),
      editor,
      joinedTo,
      reason: spans.find((span) => span.reason)?.reason,
      previous: previous && pairOf(previous),
      replaces: state === 'pending' ? replaced?.(at) : undefined,
    };
    return {
      id,
      source,
      paragraph,
      writtenBy: editor !== undefined || isOmitted ? 'person' : 'machine',
      state,
      isApproved: spans.length > 0 && spans.every((span) => span.isApproved),
      isOmitted: isOmitted && sign === undefined,
      isCertain: isPaired && !isStale && spans.every(({ doubt }) => !doubt),
      isPaired,
      ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
    };
  });
}

/**
 * The segments of `source`, an earlier value of `field`, each with the `index` that it has now unless it has changed or
 * gone. A repeated sentence is followed by what stands around it, as in a merge. Empty if either value is unreadable.
 */
export async function traceSegments(source: JsonValue, field: Field): Promise<{ source: Tagged; index?: number }[]> {
  const parsed = await unlessInvalid(parse(field));
  const earlier = parsed && (await parseSource({ source, value: null }, field));
  if (!parsed || !earlier) return [];
  const before = await readSource(earlier);
  const indexes = new Map((await revise(before, parsed)).ids.map((id, at) => [id, at]));
  return earlier.segmented.segments.map(({ text }, at) => ({ source: text, index: indexes.get(before.ids[at] ?? '') }));
}

function blockOf(sentence: TreeNode | undefined): ListedSegment['block'] {
  for (const { kind, role } of ancestorsOf(sentence)) {
    if (kind === 'inner') return 'attribute';
    if (kind === 'cell') return 'cell';
    if (role === 'heading') return 'heading';
    if (kind === 'item') return 'item';
  }
  return undefined;
}

function tokensOf(sentence: TreeNode | undefined): ListedSegment['tokens'] {
  const markup = sentence?.inline?.sentence?.markup ?? [];
  const tokens: Record<string, string> = {};
  for (const { token, parts } of markup)
    tokens[token.id] = (tokens[token.id] ?? '') + parts.map(({ raw }) => raw).join('');
  return markup.length > 0 ? tokens : undefined;
}

/** Returns a function from a segment's index in the new source to the pair that it replaces. */
function replacedIn({ source, spans }: OpenText, { tree, changes }: Revision): (at: number) => SegmentPair | undefined {
  const before = nodesById(source);
  const answers = new Map(
    answersOf(spans).flatMap((answer) =>
      answer.ids.length === 1 ? [[before.get(answer.ids[0] as string), answer] as const] : [],
    ),
  );
  return (at) => {
    const predecessor = changes.partnerOf(tree.sentences[at]);
    const [sentence, answer] = [predecessor?.inline?.sentence, answers.get(predecessor)];
    if (!sentence || !answer) return undefined;
    return {
      source: sentence.text,
      target: taggedOf(inlinesOf(answer.sentences), sentence).target,
    };
  };
}

/** An answer that several segments share. `rows` are their ids in the present source; the first row has its text. */
type Join = Answer & { rows: string[]; isPersons: boolean };

type SegmentTranslation = { id: string; target: Tagged; keepsJoin?: boolean };

/** The first translation that edits a join which outlasts the next merge, and is not undone by the others. */
function joinEditIn(
  translations: readonly SegmentTranslation[],
  open: OpenText,
  current: Revision,
): { edit: SegmentTranslation; join: Join } | undefined {
  if (!translations.some(({ keepsJoin }) => keepsJoin)) return undefined;
  if ([...open.spans.values()].every(({ ids, ahead }) => ids.length < 2 && !ahead)) return undefined;
  const given = new Set(translations.map(({ id }) => id));
  const joins = decide(open, current, {}).kept.filter(({ ids }) => !ids.every((id) => given.has(id)));
  const byId = new Map(joins.flatMap((kept) => kept.ids.map((id) => [id, kept] as const)));
  const edit = translations.find(({ id, keepsJoin }) => keepsJoin && byId.has(id));
  if (!edit) return undefined;
  const kept = byId.get(edit.id) as Kept;
  const answer = answersOf(open.spans).find(({ sentences }) => sentences[0] === kept.sentences[0]) as Answer;
  return { edit, join: { ...answer, rows: kept.ids, isPersons: kept.spans.some(({ editor }) => editor) } };
}

/**
 * Sets the translations of some segments of `field`, the present source, and changes nothing else. If the value cannot
 * be written until other segments are translated, they wait in the record, and the next merge uses them.
 *
 * Each translation is taken to answer its sentence alone, so a join is undone. With `keepsJoin`, it is an edit of the
 * row that `listSegments` gives: it replaces a joined text that the row shows, and leaves any other in place. A join is
 * then undone only if all its rows are set.
 */
export async function setSegments(
  old: StoredText | undefined,
  field: Field,
  translations: readonly SegmentTranslation[],
  editor: string,
): Promise<{ text: AlignedText; refused: Map<string, SegmentRefusal> }> {
  const parsed = await parse(field);
  const { segments } = parsed.segmented;
  const open = await openText(old, field);
  const current = open && (await revise(open.source, parsed));
  const ids = current?.ids ?? idsOf(parsed);
  const places = new Map(ids.map((id, at) => [id, at]));
  const refused = new Map<string, SegmentRefusal>();
  const { edit, join } = (open && current && joinEditIn(translations, open, current)) ?? {};
  if (edit && translations.length > 1) {
    const first = await setSegments(old, field, [edit], editor);
    const rest = await setSegments(first.text, field, translations.toSpliced(translations.indexOf(edit), 1), editor);
    return { text: rest.text, refused: new Map([...first.refused, ...rest.refused]) };
  }
  if (old && open && edit && join?.rows[0] === edit.id) {
    const text = await rewordJoin(open, join, edit.target, editor);
    if (typeof text !== 'string') return { text, refused };
    return { text: { ...old, record: recordOf(open) }, refused: refused.set(edit.id, text) };
  }
  const targets: (Tagged | undefined)[] = [];
  for (const { id, target } of translations) {
    const at = places.get(id);
    if (at === undefined) refused.set(id, 'gone');
    else if (tokensMatch(toPieces(segments[at]?.text ?? ''), toPieces(target))) targets[at] = target;
    else refused.set(id, 'tokens');
  }
  for (const at of parsed.segmented.splice(field.to, targets).refused) refused.set(ids[at] as string, 'format');

  const record = open ? recordOf(open) : (old?.record ?? { format: parsed.field.format, ids: [], spans: [] });
  const accepted = translations.filter(({ id }) => !refused.has(id));
  const waiting = {
    ...record.waiting,
    ...Object.fromEntries(accepted.map(({ id, target }) => [id, { target, editor }])),
  };
  const parted = open && edit && join?.isPersons && accepted.length > 0 && withoutMember(open, join, edit.id);
  const next = compact({ ...(parted ? recordOf(parted) : record), waiting });
  const text = { source: old?.source ?? null, value: old?.value ?? null, record: next };
  if (accepted.length === 0) return { text, refused };
  const plan = await planOpened(text, open && { ...(parted || open), record: next }, parsed);
  if (plan.needed > 0) return { text, refused };
  const merged = await unlessInvalid(plan.apply([]));
  // Whatever a merge gives up must be reported, which is up to the caller that runs it.
  if (merged) return { text: merged.lost.length === 0 ? merged.text : text, refused };
  for (const { id } of accepted) refused.set(id, 'format');
  return { text: { ...text, record }, refused };
}
