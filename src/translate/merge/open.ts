/** Opens a stored translation: reads it and its source as trees, and lays the record over them. */
import type { JsonValue } from '../../shared/json.ts';
import type { Field } from '../field.ts';
import type { SegmentedValue } from '../formats/core/segmented-value.ts';
import { unlessInvalid } from '../formats/read.ts';
import { keptInTranslation } from '../formats/rich-text/kept.ts';
import { scaleOf } from './likeness.ts';
import { Matching, zip } from './match.ts';
import { type Link, pairSentences, withLeftovers } from './pair-sentences.ts';
import { compact, type SegmentRecord, type Span, type StoredText } from './record.ts';
import { idsByNode, nodesById, type Parsed, parse, readSource, type Source, treeOf } from './source.ts';
import { rangeWithStrays } from './strays.ts';
import { locate, measure, type Range, type Stream, streamOf } from './stream.ts';
import type { Tree, TreeNode } from './tree.ts';

/** What a record says of a span, apart from how to find it. */
export type Authorship = Omit<Span, 'size' | 'hash'>;

export type Target = Parsed & { tree: Tree; stream: Stream };

/** Source sentences with the translated ones that answer them. An addition has no `ids`. */
export type Answer = { ids: string[]; sentences: TreeNode[] };

export interface OpenText {
  source: Source;
  target: Target;
  /** Has every sentence of `target`. */
  spans: Map<TreeNode, Authorship>;
  record: SegmentRecord;
}

/** Caches the last opening of each translation, since one request opens it several times. Callers must not change it. */
const lastOpened = new WeakMap<SegmentedValue, { key: string; open: OpenText }>();

/** Parses the source that a translation answers. Undefined if it has none, or that cannot be read. */
export async function parseSource({ source, record }: StoredText, field: Field): Promise<Parsed | undefined> {
  if (source === null) return undefined;
  // Plain text that has gained markup is still read right in the new format.
  const format = record?.format === 'text' ? await formatNow(field) : record?.format;
  const keptPaths = record ? record.keptPaths : field.keptPaths;
  return unlessInvalid(parse({ ...field, value: source, format: format ?? field.format, keptPaths }));
}

/** Parses a translation as its source was parsed. Undefined if it cannot be read in that format. */
export function parseTarget({ field }: Parsed, value: JsonValue): Promise<Parsed | undefined> {
  const keptPaths = field.keptPaths && keptInTranslation(field.value, field.keptPaths, value);
  return unlessInvalid(parse({ ...field, value, from: field.to, keptPaths }));
}

/**
 * Undefined if the source or the translation cannot be read. Text that the record does not cover is aligned with the
 * source anew, as the work of `editor` or of whoever wrote the spans that are missing. That is all of it without a
 * record, and some of it if sentence rules have changed since the record was written.
 */
export async function openText(
  text: StoredText | undefined,
  field: Field,
  editor?: string,
): Promise<OpenText | undefined> {
  const parsed = text && (await parseSource(text, field));
  if (!text || !parsed) return undefined;
  const translated = await parseTarget(parsed, text.value);
  if (!translated) return undefined;
  const record = text.record ?? { format: parsed.field.format, ids: [], spans: [] };
  const key = JSON.stringify([record, editor]);
  let last = lastOpened.get(translated.segmented);
  if (last?.key !== key || last.open.source.segmented !== parsed.segmented) {
    last = { key, open: await layOver(await readSource(parsed, record.ids), translated, record, editor) };
    lastOpened.set(translated.segmented, last);
  }
  const { source, target, spans } = last.open;
  return { source: { ...source, ...parsed }, target: { ...target, ...translated }, spans, record };
}

async function layOver(
  source: Source,
  translated: Parsed,
  record: SegmentRecord,
  editor: string | undefined,
): Promise<OpenText> {
  const stream = streamOf(translated.segmented);
  const known = new Set(source.ids);
  const found = locate(stream, record.spans).map((range, at) => ({ range, span: record.spans[at] as Span }));
  const usable = found.filter(
    (it): it is { range: Range; span: Span } => !!it.range && it.span.ids.every((id) => known.has(id)),
  );
  const target = {
    ...translated,
    stream,
    tree: await treeOf(
      translated,
      stream,
      usable.map(({ range }) => range),
    ),
  };

  const spans = new Map<TreeNode, Authorship>();
  let next = 0;
  for (const sentence of target.tree.sentences) {
    const from = sentence.range?.from ?? 0;
    while ((usable[next]?.range.to ?? from + 1) <= from) next++;
    const covering = usable[next];
    if (covering && covering.range.from <= from) spans.set(sentence, authorshipOf(covering.span));
  }
  const open = { source, target, spans, record };
  if (spans.size < target.tree.sentences.length) {
    const placed = new Set(usable.map(({ span }) => span));
    realign(
      open,
      found.filter(({ span }) => !placed.has(span)),
      editor,
    );
  }
  return withStrays(open);
}

/** Cuts the translation again if a sentence has strays (see `strays.ts`). One between two sentences goes to the first. */
async function withStrays(open: OpenText): Promise<OpenText> {
  const { source, target, spans } = open;
  const sources = nodesById(source);
  const authors = target.tree.sentences.map((sentence) => spans.get(sentence) as Authorship);
  const cuts: Range[] = [];
  for (const [sentence, { ids }] of zip(target.tree.sentences, authors)) {
    const answered = ids.map((id) => sources.get(id) as TreeNode);
    const { from, to } = rangeWithStrays(sentence, answered);
    cuts.push({ from: Math.max(from, cuts.at(-1)?.to ?? 0), to });
  }
  if (target.tree.sentences.every(({ range }, at) => range?.from === cuts[at]?.from && range?.to === cuts[at]?.to))
    return open;
  const tree = await treeOf(target, target.stream, cuts);
  return { ...open, target: { ...target, tree }, spans: new Map(zip(tree.sentences, authors)) };
}

async function formatNow(field: Field): Promise<Field['format']> {
  const { format } = (await parse(field)).field;
  return format === 'html' || format === 'markdown' ? format : 'text';
}

function authorshipOf({ size: _size, hash: _hash, ...authorship }: Span): Authorship {
  return authorship;
}

function realign(open: OpenText, missing: { range?: Range; span: Span }[], editor: string | undefined): void {
  const { source, target, spans, record } = open;
  const isMachines = editor === undefined && !record.isRewritten;
  const matching = matchToSource(open, source.tree, nodesById(source));
  const blocksOf = ({ nodes }: Tree): TreeNode[] => nodes.filter(({ inline }) => !inline);
  const shapeOf = (tree: Tree): string => String(blocksOf(tree).map(({ kind }) => kind));
  // The machine keeps every paragraph in its place. Only a person's text needs to be searched.
  if (isMachines && shapeOf(source.tree) === shapeOf(target.tree))
    for (const [one, other] of zip(blocksOf(source.tree), blocksOf(target.tree))) matching.pair(one, other);
  else matching.matchSentences(1);
  const idOf = idsByNode(source);
  const found = pairSentences(matching);
  const links = new Map<TreeNode, Link>();
  for (const link of isMachines ? withLeftovers(matching, found) : found)
    for (const sentence of link.right) links.set(sentence, link);
  const unplaced = missing.find(({ range, span }) => !range && span.editor)?.span.editor;
  for (const sentence of target.tree.sentences) {
    if (spans.has(sentence)) continue;
    const { left = [], doubt } = links.get(sentence) ?? { doubt: 'uncertain' };
    const ids = left.map((node) => idOf.get(node) as string);
    const { from = 0, to = 0 } = sentence.range ?? {};
    const earlier = missing.filter(({ range, span }) =>
      range ? range.from < to && from < range.to : span.ids.some((id) => ids.includes(id)),
    );
    const { span } = earlier.find((it) => it.span.editor) ?? earlier[0] ?? {};
    const isSettled = doubt === 'assumed' && (isMachines || String(span?.ids) === String(ids));
    spans.set(sentence, {
      editor: editor ?? unplaced,
      ...(span && { editor: undefined, ...authorshipOf(span) }),
      ids,
      doubt: isSettled ? span?.doubt : (doubt ?? span?.doubt),
    });
  }
}

/**
 * Starts a matching of a version of the source with the translation from what the spans say. `sentences` finds that
 * version's sentence for an id. Sentences that have no span, and those that none answers, are left free.
 */
export function matchToSource(
  { target, spans }: Pick<OpenText, 'target' | 'spans'>,
  tree: Tree,
  sentences: ReadonlyMap<string, TreeNode>,
): Matching {
  const matching = new Matching(tree, target.tree, scaleOf(tree, target.tree));
  for (const answer of answersOf(spans))
    matching.group({ left: answer.ids.flatMap((id) => sentences.get(id) ?? []), right: answer.sentences });
  return matching;
}

/** The ids of all sentences that have a translation, in the source that was translated or in a newer one. */
export function answeredIn(spans: OpenText['spans']): Set<string> {
  return new Set([...spans.values()].flatMap(({ ids, ahead = [] }) => [...ids, ...ahead]));
}

/** Gathers the spans that share a source sentence. */
export function answersOf(spans: ReadonlyMap<TreeNode, Authorship>): Answer[] {
  const answers = new Set<Answer>();
  const byId = new Map<string, Answer>();
  for (const [sentence, { ids }] of [...spans].sort(([a], [b]) => (a.range?.from ?? 0) - (b.range?.from ?? 0))) {
    const earlier = ids.some((id) => byId.has(id)) ? [...new Set(ids.flatMap((id) => byId.get(id) ?? []))] : [];
    const answer =
      earlier.length === 0
        ? { ids: [...new Set(ids)], sentences: [sentence] }
        : {
            ids: [...new Set([...earlier.flatMap((it) => it.ids), ...ids])],
            sentences: [...earlier.flatMap((it) => it.sentences), sentence],
          };
    for (const merged of earlier) answers.delete(merged);
    for (const id of answer.ids) byId.set(id, answer);
    answers.add(answer);
  }
  return [...answers];
}

/** The record that describes an open text. */
export function recordOf({ source, target, spans, record }: OpenText): SegmentRecord {
  const { format, keptPaths } = source.field;
  return compact({
    ...record,
    format,
    keptPaths: keptPaths?.slice(),
    ids: source.ids,
    spans: target.tree.sentences.map((sentence) => ({
      ids: [],
      ...spans.get(sentence),
      ...measure(target.stream.text.slice(sentence.range?.from, sentence.range?.to)),
    })),
  });
}
