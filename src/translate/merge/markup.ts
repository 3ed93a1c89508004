/** Relates the markup in a translated sentence to that in its source: for numbering tokens, and for following links. */

import { isToken, type Tagged, tokensMatch, toTagged } from '../../shared/tagged.ts';
import { findPartners, type Part, serializeParts, textPart } from '../formats/core/parts.ts';
import { joinSentences, type SentenceRange } from '../formats/core/sentences.ts';
import { fromInlines, type Inline, isMarkup, skeletonOf, standalone, type Wrapper } from './inline.ts';
import { zip } from './match.ts';

/** One piece of markup: a pair such as a link, or a single part such as code. */
type Unit = { parts: Part[]; skeleton: string; shape: string };

function toUnit(parts: Part[]): Unit {
  // A placeholder's first sign tells its syntax, and an address has none.
  const shapeOf = ({ kind, name = '', text }: Part): string =>
    kind + name.replaceAll('_', '*') + (/^\W/.exec(text)?.[0] ?? '');
  return { parts, skeleton: parts.map(skeletonOf).join('\0'), shape: parts.map(shapeOf).join() };
}

function unitsOf(inline: Inline): Unit[] {
  const parts = standalone(inline);
  return findPartners(parts).flatMap((partner, at) => {
    const part = parts[at] as Part;
    if (!isMarkup(part) || (partner >= 0 && partner < at)) return [];
    return toUnit(partner < 0 ? [part] : [part, parts[partner] as Part]);
  });
}

/**
 * A translation with its tokens numbered as in its source. `fits` says that it has all of those tokens and no other,
 * so that it can be spliced into the source.
 */
export function taggedOf(
  translation: readonly Inline[],
  source: SentenceRange | undefined,
): { target: Tagged; fits: boolean } {
  const [only, other] = translation;
  // Most sentences have no markup, and so nothing to number.
  const plain = !other && only?.sentence?.markup.length === 0 && !only.sentence.dropCap && only.sentence;
  if (plain && source?.markup.length === 0) return { target: plain.text, fits: true };
  const { target, fits } = numberedOf(translation, source);
  return { target, fits };
}

/** `sentence` has the translation's own token numbers, and `ids` gives the number in `target` for each. */
type Numbered = {
  target: Tagged;
  fits: boolean;
  parts: Part[];
  sentence: SentenceRange;
  ids: Map<number, number>;
  /** Whether `parts` includes the markup around the sentences. */
  isWrapped: boolean;
};

/** `taggedOf`, with what it takes to turn the tokens back into markup. */
export function numberedOf(translation: readonly Inline[], source: SentenceRange | undefined): Numbered {
  const numbered = (isWrapped: boolean): Numbered => {
    const gapOf = ({ gap }: Inline): Part[] => (gap.some(({ kind }) => kind === 'line') ? gap : [textPart(' ')]);
    const all = fromInlines(translation.map((inline, at) => ({ ...inline, gap: at > 0 ? gapOf(inline) : [] })));
    const [opened, closed] = [translation[0]?.before.length, translation.at(-1)?.after.length ?? 0];
    const parts = isWrapped ? all : all.slice(opened, all.length - closed);
    const sentence = joinSentences(parts, [{ start: 0, end: parts.length } as SentenceRange]);
    const ids = renumber(sentence, source);
    const pieces = sentence.pieces.map((piece) => (isToken(piece) ? { ...piece, id: ids.get(piece.id) ?? 0 } : piece));
    const fits = !!source && tokensMatch(source.pieces, pieces);
    return { target: toTagged(pieces), fits, parts, sentence, ids, isWrapped };
  };
  const plain = numbered(false);
  // `The <1>gate</1>` may have become `<1>Verja</1>`, whose markup lies around the sentence.
  const wrapped = plain.fits ? plain : numbered(true);
  return wrapped.fits ? wrapped : plain;
}

/** The source's number for each token: of the same markup, or else of the only one left of its sort. */
function renumber(translated: SentenceRange, source: SentenceRange | undefined): Map<number, number> {
  const tokensOf = (sentence: SentenceRange | undefined): Map<number, Unit> => {
    const parts = new Map<number, Part[]>();
    for (const { token, parts: own } of sentence?.markup ?? [])
      parts.set(token.id, [...(parts.get(token.id) ?? []), ...own]);
    return new Map([...parts].map(([id, all]) => [id, toUnit(all)]));
  };
  const [own, unused] = [tokensOf(translated), tokensOf(source)];
  let last = unused.size;
  const ids = new Map<number, number>();
  const spelling = ({ parts }: Unit): string => parts.map(({ raw, rewritten }) => rewritten ?? raw).join('');
  for (const keyOf of [spelling, (unit: Unit) => unit.skeleton, (unit: Unit) => unit.shape]) {
    for (const [id, unit] of own) {
      const same = ids.has(id) ? [] : [...unused].filter(([, other]) => keyOf(other) === keyOf(unit));
      const [match] = same;
      if (!match || same.some(([, other]) => spelling(other) !== spelling(match[1]))) continue;
      ids.set(id, match[0]);
      unused.delete(match[0]);
    }
  }
  for (const id of own.keys()) if (!ids.has(id)) ids.set(id, ++last);
  return ids;
}

/** A translation whose markup has followed its source's. `overruled` is markup of a person's own that had to go. */
type Followed = { inlines: Inline[]; overruled: string[] };

/**
 * Makes the change from `before` to `after`, two sources with the same words, in their translation: a link's new
 * address, say. Undefined if markup has come or gone, or if it cannot be told which piece is meant.
 */
export function followMarkup(
  translation: readonly Inline[],
  before: readonly Inline[],
  after: readonly Inline[],
): Followed | undefined {
  const [old, current] = [before.flatMap(unitsOf), after.flatMap(unitsOf)];
  if (old.length !== current.length) return undefined;
  const spelling = ({ parts }: Unit): string => serializeParts(parts);
  const own = translation.flatMap(unitsOf);
  const replacements = new Map<Part, Part>();
  const overruled: string[] = [];
  for (const [was, is] of zip(old, current)) {
    if (spelling(was) === spelling(is)) continue;
    const twins = current.filter((_, at) => old[at]?.skeleton === was.skeleton);
    if (twins.some((twin) => spelling(twin) !== spelling(is))) return undefined;
    let units = own.filter(({ skeleton }) => skeleton === was.skeleton);
    if (units.length === 0) {
      units = own.filter((unit) => unit.shape === was.shape && !old.some(({ skeleton }) => skeleton === unit.skeleton));
      if (units.length !== 1) return undefined;
      // Only the text inside it has changed, which is merged on its own.
      if (was.skeleton === is.skeleton) continue;
      if (!was.parts.some(({ rewritten }) => rewritten) && units[0]?.skeleton !== is.skeleton)
        overruled.push(...units.map(spelling));
    }
    for (const unit of units)
      for (const [part, replacement] of zip(unit.parts, is.parts)) replacements.set(part, replacement);
  }
  const follow = (part: Part): Part => replacements.get(part) ?? part;
  const rewrap = (wrapper: Wrapper): Wrapper => ({
    ...wrapper,
    open: follow(wrapper.open),
    close: follow(wrapper.close),
  });
  const inlines = translation.map((inline) => ({
    ...inline,
    parts: inline.parts.map(follow),
    before: inline.before.map(rewrap),
    after: inline.after.map(rewrap),
  }));
  return { inlines, overruled };
}
