import { runStepsWithPauses } from '../../../base/steps.ts';
import type { JsonValue } from '../../../shared/json.ts';
import { isToken, type Piece, type Tagged, tokensMatch, toTagged } from '../../tagged.ts';
import type { Chunk, Part, TextRun } from '../core/parts.ts';
import type { SegmentedRun } from '../core/segmented-value.ts';
import { joinSentences, type SentenceRange } from '../core/sentences.ts';
import type { CutOptions, FormatName } from '../format.ts';
import { formatOf, readerFor, segmentWith, unlessInvalid } from '../read.ts';
import { keptInTranslation } from '../rich-text/kept.ts';
import { withoutAnchors } from './outline.ts';

interface TranslatedValue extends CutOptions {
  format?: FormatName;
  source: JsonValue;
  translation: JsonValue;
}

/** How much longer or shorter than those around it a translation may be before its pairing is doubted. */
const MAX_STRETCH = 1.8;

/**
 * For each segment of the source, the matching part of an existing translation, with its tokens numbered as in that
 * segment. Undefined where that cannot be told for sure.
 */
export async function alignTranslation(values: TranslatedValue): Promise<(Tagged | undefined)[]> {
  const reader = await readerFor(await formatOf(values.source, values.format));
  const source = await runStepsWithPauses(segmentWith(reader, values.source, values));
  const keptPaths = values.keptPaths && keptInTranslation(values.source, values.keptPaths, values.translation);
  const target = await unlessInvalid(
    runStepsWithPauses(segmentWith(reader, values.translation, { ...values, from: values.to, keptPaths })),
  );
  const aligned: (Tagged | undefined)[] = source.segments.map(() => undefined);
  const align = (sourceChunks: readonly Chunk[], targetChunks: readonly Chunk[]): void => {
    const [runs, otherRuns] = [sourceChunks.filter(isRun), targetChunks.filter(isRun)];
    for (const [run, other] of pairUp(runs, otherRuns, traitsOf, lengthOf)) {
      const [paragraph, translated] = [source.paragraphs.get(run), target?.paragraphs.get(other)];
      if (paragraph && translated)
        for (const [at, text] of alignSentences(paragraph, translated, runs.length === otherRuns.length).entries())
          aligned[paragraph.first + at] = text;
      const [holders, others] = [run.parts.filter((part) => part.inner), other.parts.filter((part) => part.inner)];
      for (const [part, match] of pairUp(holders, others, traitsOfHolder, () => 1))
        align(part.inner ?? [], match.inner ?? []);
    }
  };
  align(source.parsed.chunks, target?.parsed.chunks ?? []);
  return aligned;
}

function isRun(chunk: Chunk): chunk is TextRun {
  return typeof chunk !== 'string';
}

function lengthOf(run: TextRun): number {
  return run.parts.reduce((sum, part) => sum + part.text.length, 0);
}

/** Markup without the text in it, and without what translation changes: in-page links and the mark of emphasis. */
function skeletonOf({ kind, raw, name = '', inner }: Part): string {
  const skeleton = inner ? inner.filter((chunk) => !isRun(chunk)).join('') : raw;
  return kind + (/^[*_]/.test(name) ? name.length : withoutAnchors(skeleton));
}

function traitsOfHolder(part: Part): [kind: string, marks: string] {
  return [skeletonOf(part), ''];
}

function traitsOf({ container, parts }: TextRun): [kind: string, marks: string] {
  const marks = parts.flatMap((part) => (part.kind === 'text' ? (part.text.match(/\d+/g) ?? []) : skeletonOf(part)));
  return [container, marks.sort().join()];
}

/**
 * Pairs what only one item of each list has the traits of, and then the items between two such pairs, when there are
 * as many on both sides, of the same kinds and of fitting lengths.
 */
function pairUp<T>(
  left: readonly T[],
  right: readonly T[],
  traits: (item: T) => [string, string],
  length: (item: T) => number,
): [T, T][] {
  const [leftTraits, rightTraits] = [left.map(traits), right.map(traits)];
  const [leftOnly, rightOnly] = [uniquePlaces(leftTraits), uniquePlaces(rightTraits)];
  const anchors = [...leftOnly].flatMap(([key, at]) =>
    at >= 0 && (rightOnly.get(key) ?? -1) >= 0 ? [[at, rightOnly.get(key) ?? 0] as const] : [],
  );
  const anchored = new Set(anchors.map(([, other]) => other));
  const pairs: [T, T][] = [];
  let [from, start] = [0, 0];
  for (const [to, end] of [...anchors, [left.length, right.length] as const]) {
    const between =
      to - from === end - start ? left.slice(from, to).map((item, at): [T, T] => [item, right[start + at] as T]) : [];
    const alike = between.every(
      (_, at) => leftTraits[from + at]?.[0] === rightTraits[start + at]?.[0] && !anchored.has(start + at),
    );
    if (alike && inProportion(between.map(([one, other]) => [length(one), length(other)])))
      for (const pair of between) pairs.push(pair);
    if (to < left.length) pairs.push([left[to] as T, right[end] as T]);
    [from, start] = [to + 1, end + 1];
  }
  return pairs;
}

/** The index of each set of traits that tells something, or -1 where several items have it. */
function uniquePlaces(traits: readonly [string, string][]): Map<string, number> {
  const places = new Map<string, number>();
  for (const [at, [kind, marks]] of traits.entries())
    places.set(`${kind} ${marks}`, places.has(`${kind} ${marks}`) || isPlain(kind, marks) ? -1 : at);
  return places;
}

/** One paragraph without markup or numbers is like any other. */
function isPlain(kind: string, marks: string): boolean {
  return marks === '' && /^(?:markdown|html(?:\/p)?|.*\[|)$/.test(kind);
}

function inProportion(lengths: readonly [number, number][]): boolean {
  const scale = lengths.reduce((sum, [, other]) => sum + other, 1) / lengths.reduce((sum, [one]) => sum + one, 1);
  const slack = 20 * scale;
  return lengths.every(
    ([one, other]) => Math.abs(Math.log((other + slack) / (one * scale + slack))) < Math.log(MAX_STRETCH),
  );
}

/** `mayJoin` says that no paragraphs were merged, so that further sentences are not those of a neighbour. */
function alignSentences(source: SegmentedRun, target: SegmentedRun, mayJoin: boolean): (Tagged | undefined)[] {
  const becameSeveral = mayJoin && source.sentences.length === 1 && target.sentences.length > 1;
  const sentences = becameSeveral ? [joinSentences(target.parts, target.sentences)] : target.sentences;
  if (sentences.length !== source.sentences.length) return [];
  const pairs = source.sentences.map((sentence, at) => [sentence, sentences[at] as SentenceRange] as const);
  return inProportion(pairs.map(([one, other]) => [one.text.length, other.text.length]))
    ? pairs.map(([one, other]) => renumber(other, one))
    : [];
}

/** The translated sentence with the source's numbers for the same markup, if it has all of that and no other. */
function renumber(translated: SentenceRange, source: SentenceRange): Tagged | undefined {
  const keyed = ({ markup }: SentenceRange): Map<number, string> => {
    const keys = new Map<number, string>();
    for (const { token, parts } of markup)
      keys.set(token.id, (keys.get(token.id) ?? '') + parts.map(skeletonOf).join(''));
    return keys;
  };
  const unused = [...keyed(source)];
  const ids = new Map<number, number>();
  for (const [id, key] of keyed(translated)) {
    const at = unused.findIndex(([, other]) => other === key);
    ids.set(id, at < 0 ? 0 : (unused.splice(at, 1)[0]?.[0] ?? 0));
  }
  const pieces = translated.pieces.map(
    (piece): Piece => (isToken(piece) ? { ...piece, id: ids.get(piece.id) ?? 0 } : piece),
  );
  return tokensMatch(source.pieces, pieces) ? toTagged(pieces) : undefined;
}
