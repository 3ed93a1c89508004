/** The two ways to write a merged translation: into the new source's structure, or into a person's. */
import { isDeepStrictEqual } from 'node:util';
import type { JsonValue } from '../../shared/json.ts';
import { isToken, type Tagged, toPieces } from '../../shared/tagged.ts';
import { type Part, serializeParts, type TextRun, textPart } from '../formats/core/parts.ts';
import type { SentenceRange } from '../formats/core/sentences.ts';
import { Arrangement, type Merged } from './arrange.ts';
import type { Decisions, Given, LostText } from './decide.ts';
import { type Inline, spellWrapper } from './inline.ts';
import type { Matching } from './match.ts';
import { answersOf, matchToSource, type OpenText, parseTarget } from './open.ts';
import { Printer, Unprintable, type Wording } from './print.ts';
import type { Span } from './record.ts';
import { signsIn } from './signs.ts';
import { nodesById, type Parsed, type Revision } from './source.ts';
import { straysAround } from './strays.ts';
import { measure, streamOf, streamOfPart, streamOfParts } from './stream.ts';
import { ancestorsOf, subtreeOf, type TreeNode } from './tree.ts';

/** `isArranged` says that the value differs from the source in more than its sentences' wording. */
export type Written = { value: JsonValue; spans: Span[]; lost: LostText[]; isArranged?: true };

/** What goes between two top-level blocks. */
const SEPARATORS: Record<string, string> = { text: '\n\n', markdown: '\n\n', mdx: '\n\n' };

/** Splices a translation of every segment into the source. Undefined if the format refuses one. */
export function writeIntoSource(
  { field, segmented }: Parsed,
  translations: readonly Given[],
): Omit<Written, 'lost'> | undefined {
  const { value, refused } = segmented.splice(
    field.to,
    translations.map(({ target }) => target),
  );
  if (refused.length > 0) return undefined;
  const sentences = [...segmented.paragraphs.values()].flatMap((paragraph) => paragraph.sentences);
  const spans = translations.map(({ target, span }, at) => ({
    ...span,
    ...measure(streamOfTagged(target, sentences[at])),
  }));
  return { value, spans };
}

function streamOfTagged(target: Tagged, source: SentenceRange | undefined): string {
  if (!/[<&]/.test(target)) return streamOfPart(textPart(target.toWellFormed()));
  // Only a lone token adds to the stream, so the halves of a pair need not be told apart.
  const partsOf = (piece: ReturnType<typeof toPieces>[number]): Part[] =>
    isToken(piece) ? (source?.markup.find(({ token }) => token.id === piece.id)?.parts ?? []) : [textPart(piece)];
  return streamOfParts(toPieces(target.toWellFormed()).flatMap(partsOf));
}

/**
 * Makes the source's changes in the translation as a person has arranged it. `given` has a translation for each segment
 * that is neither kept nor omitted. Undefined if the result would not be valid, or would not read back as intended.
 */
export async function writeIntoTranslation(
  open: OpenText,
  current: Revision,
  { kept, given, lost: replaced }: Decisions,
): Promise<Written | undefined> {
  const arrangement = arrange(open, current, kept);
  const wordings = new Map<Merged, Wording>();
  for (const { sentences, inlines, spans } of kept)
    for (const [at, sentence] of sentences.entries())
      wordings.set(arrangement.of(sentence), { inline: inlines[at], span: spans[at] } as Wording);
  const sentences = nodesById(current);
  for (const [id, { nodes }] of signsIn(open)) if (given.has(id) || !sentences.has(id)) arrangement.drop(nodes);
  const strays = settleStrays(open, kept, arrangement);
  for (const [id, { target, span }] of given) {
    const node = sentences.get(id) as TreeNode;
    const inline = node.inline as Inline;
    const [run, sentence] = [node.parent?.run as TextRun, inline.sentence as SentenceRange];
    const parts =
      target === sentence.text ? inline.parts : current.segmented.readTranslation(run, sentence, inline.parts, target);
    if (!parts) return undefined;
    wordings.set(arrangement.of(node), { inline: { ...inline, parts }, span, replaces: inline.parts });
  }

  const printer = new Printer(
    arrangement,
    wordings,
    [open.target.tree, current.tree],
    SEPARATORS[current.field.format] ?? '',
  );
  let value: JsonValue;
  try {
    value = current.segmented.finish(printer.print(), current.field.to);
  } catch (error) {
    if (error instanceof Unprintable || error instanceof SyntaxError) return undefined;
    throw error;
  }
  const lettersOf = (text: string): string => text.replace(/\P{L}+/gu, '');
  const readBack = await parseTarget(current, value);
  if (
    !readBack ||
    lettersOf(streamOf(readBack.segmented).text) !== lettersOf(printer.written.map(({ text }) => text).join(''))
  )
    return undefined;
  // The text within markup goes when that markup does. Any other sentence must have been written.
  const unwritten = [...wordings].filter(([node]) => !printer.printed.has(node));
  const isInner = (node: TreeNode | undefined): boolean => [...ancestorsOf(node)].some(({ kind }) => kind === 'inner');
  if (unwritten.some(([{ ours, theirs }]) => !isInner(ours ?? theirs))) return undefined;

  const doubted = doubtedBy(open, arrangement);
  const spans = printer.written.map(({ node, text, span }): Span => {
    const isDoubted = span.doubt && doubted.has(node.ours as TreeNode);
    return { ...span, ...(isDoubted && { doubt: 'uncertain', isApproved: undefined }), ...measure(text) };
  });
  const lostWords = unwritten.flatMap(([, { inline, span }]) =>
    span.editor ? { target: serializeParts(inline.parts) } : [],
  );
  const lost = [...replaced, ...lostWords, ...overruled(open, arrangement, new Set([...printer.printed, ...strays]))];
  const fitting = new Map(kept.map(({ ids: [id], target, fits }) => [id, fits ? target : undefined]));
  const plain = current.segmented.splice(
    current.field.to,
    current.ids.map((id) => given.get(id)?.target ?? fitting.get(id)),
  );
  return { value, spans, lost, isArranged: isDeepStrictEqual(value, plain.value) ? undefined : true };
}

function arrange(open: OpenText, current: Revision, kept: Decisions['kept']): Arrangement {
  const translated = matchToSource(open, open.source.tree, nodesById(open.source)).matchBlocks();
  const spans = new Map(
    kept.flatMap(({ sentences, spans: own }) => sentences.map((sentence, at) => [sentence, own[at] as Span] as const)),
  );
  // This matching is slow, and only an edit that adds something asks for it.
  let matching: Matching | undefined;
  const anticipated = (theirs: TreeNode): TreeNode | undefined => {
    matching ??= matchToSource({ target: open.target, spans }, current.tree, nodesById(current)).matchBlocks();
    const both = matching;
    const ours = both.partnerOf(theirs);
    const isWithin = [...ancestorsOf(theirs)].some(
      (node) => !current.changes.partnerOf(node) && both.basisOf(node) === 'content',
    );
    return both.basisOf(theirs) === 'content' || isWithin ? ours : undefined;
  };
  return new Arrangement({ translated, changed: current.changes, anticipated });
}

/**
 * A sentence that is replaced takes with it the placeholders that a person had put beside it, and gives back those that
 * they had put into it. Returns the former, which are no loss.
 */
function settleStrays(open: OpenText, kept: Decisions['kept'], arrangement: Arrangement): Merged[] {
  const [staying, sources] = [new Set(kept.flatMap(({ sentences }) => sentences)), nodesById(open.source)];
  const replaced = answersOf(open.spans).filter(({ sentences }) => !staying.has(sentences[0] as TreeNode));
  return replaced.flatMap(({ ids, sentences }) => {
    const answered = ids.map((id) => sources.get(id) as TreeNode);
    const strays = straysAround(sentences, answered);
    arrangement.drop(strays);
    arrangement.restore(straysAround(answered, sentences));
    return strays.map((node) => arrangement.of(node));
  });
}

/** What a person had changed or added apart from sentences, such as an image or a code sample, that is now gone. */
function overruled({ target }: OpenText, arrangement: Arrangement, printed: ReadonlySet<Merged>): LostText[] {
  return target.tree.nodes.flatMap((ours) => {
    const merged = arrangement.of(ours);
    const { base, theirs } = merged;
    // What holds more than markup in any version is merged, and not replaced.
    const holdsMore = (node?: TreeNode): boolean => (node?.inline ? node.hasSentences : !!node?.children.length);
    const isOwn = [base, theirs].every((other) => ownMarkupOf(other) !== ownMarkupOf(ours));
    if ([base, ours, theirs].some(holdsMore) || !isOwn) return [];
    const isReplaced = theirs ? theirs.key !== base?.key : false;
    return (isReplaced || !printed.has(merged)) && /[\p{L}\p{N}\p{So}]/u.test(ours.key) ? { target: ours.key } : [];
  });
}

/** A node's key without the text in the markup around it, such as a link's title, which is merged on its own. */
function ownMarkupOf(node: TreeNode | undefined): string | undefined {
  if (!node?.inline) return node?.key;
  const { before, parts } = node.inline;
  return before.map(spellWrapper).join('') + serializeParts(parts);
}

/**
 * The sentences to report as uncertain: all those of a list or table in which the source has changed an item whose
 * translation is only guessed. If a person had reordered the items, that change has reached the wrong one.
 */
function doubtedBy({ spans }: OpenText, arrangement: Arrangement): Set<TreeNode> {
  const lists = new Set<TreeNode>();
  for (const [sentence, { doubt }] of spans) {
    const item = [...ancestorsOf(sentence)].find(({ role }) => role === 'item');
    if (doubt && item?.parent) lists.add(item.parent);
  }
  const isCertain = (node: TreeNode): boolean => !!spans.get(node)?.ids.length && !spans.get(node)?.doubt;
  const isAtRisk = (base: TreeNode): boolean => {
    const { ours, theirs } = arrangement.of(base);
    return childKeysOf(base) !== childKeysOf(theirs) && !(ours && subtreeOf(ours).some(isCertain));
  };
  return new Set(
    [...lists].flatMap((list) => (arrangement.of(list).base?.children.some(isAtRisk) ? subtreeOf(list) : [])),
  );
}

function childKeysOf(item: TreeNode | undefined): string | undefined {
  return item?.children.map(({ key }) => key).join();
}
