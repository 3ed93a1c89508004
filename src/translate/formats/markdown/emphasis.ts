import { findPartners, type Part, translatedPart } from '../core/parts.ts';
import { toReference } from './escape.ts';

// CommonMark's flanking rules: an emphasis delimiter must touch its words, and if punctuation is on its inner side,
// then space or punctuation must be on its outer side. Translations break both, above all in scripts without spaces.

const WORD_CHARACTER = /[^\s\p{P}\p{S}]/u;
/** Older parsers take a symbol outside ASCII for a letter. */
const MAY_BE_WORD_CHARACTER = /[^\s\p{P}!-/:-@[-`{-~]/u;

function isDelimiter(part: Part | undefined, kind: 'open' | 'close'): boolean {
  return part?.kind === kind && /^[*_~]/.test(part.name ?? '');
}

/** Moves spaces out of emphasis (`* a*` becomes ` *a*`), and separates adjacent emphases or code spans with a space. */
export function tightenEmphasis(source: readonly Part[]): Part[] {
  const parts: Part[] = [];
  const marksAtEnd = (kind: 'open' | 'close'): number => parts.findLastIndex((part) => !isDelimiter(part, kind)) + 1;
  let owesSpace = false;
  for (const [at, part] of source.entries()) {
    const last = parts.at(-1);
    const meets =
      (isDelimiter(last, 'close') && isDelimiter(part, 'open')) ||
      (last?.kind === 'word' && /^[`$]/.test(part.raw) && part.kind === 'word');
    const runsOn = meets && last?.raw.at(-1) === part.raw[0];
    if ((owesSpace || runsOn) && !isDelimiter(part, 'close')) {
      if (!/^\s/.test(part.raw)) parts.push(translatedPart(' '));
      owesSpace = false;
    }
    let { text } = part;
    if (part.isTranslated && isDelimiter(parts.at(-1), 'open') && text !== text.trimStart()) {
      const start = marksAtEnd('open');
      if (start > 0 && !/\s/.test(parts[start - 1]?.raw.slice(-1) ?? '')) parts.splice(start, 0, translatedPart(' '));
      text = text.trimStart();
    }
    if (part.isTranslated && isDelimiter(source[at + 1], 'close') && text !== text.trimEnd()) {
      owesSpace = true;
      text = text.trimEnd();
    }
    if (text === part.text) parts.push(part);
    else if (text) parts.push(translatedPart(text));
  }
  return parts;
}

/**
 * Returns the text of each escaped part, adjusted so that all emphasis delimiters are flanking. Inside a word, `_`
 * becomes `*`. Failing that, the letter outside becomes a character reference, or a placeholder gets a space.
 */
export function fixFlanking(source: readonly Part[]): string[] {
  const raws = source.map((part) => part.raw);
  const partners = findPartners(source);
  const first = (at: number): string => [...(raws[at]?.slice(0, 2) ?? '')][0] ?? ' ';
  const last = (at: number): string => [...(raws[at]?.slice(-2) ?? '')].at(-1) ?? ' ';
  for (const [at, partner] of partners.entries()) {
    if (!isDelimiter(source[at], 'open') || first(at) !== '_') continue;
    const inWord = WORD_CHARACTER.test(last(at - 1)) || WORD_CHARACTER.test(first(partner + 1));
    if (inWord && !`${first(at + 1)}${last(partner - 1)}${last(at - 1)}${first(partner + 1)}`.includes('*')) {
      raws[at] = raws[partner] = '*'.repeat(raws[at]?.length ?? 1);
    }
  }
  // A character reference counts as punctuation, so one fix can require another. Hence a pass in each direction.
  const fix = (at: number): void => {
    const opens = isDelimiter(source[at], 'open');
    const outside = opens ? at - 1 : at + 1;
    if ((!opens && !isDelimiter(source[at], 'close')) || !source[outside]?.text) return;
    let inside = opens ? at + 1 : at - 1;
    while (source[inside]?.kind === source[at]?.kind && first(inside) === first(at)) inside += opens ? 1 : -1;
    const [outer, inner] = opens ? [last(outside), first(inside)] : [first(outside), last(inside)];
    if (!MAY_BE_WORD_CHARACTER.test(outer) || (WORD_CHARACTER.test(inner) && first(at) !== '_')) return;
    const raw = raws[outside] ?? '';
    if (source[outside]?.kind !== 'text') raws[outside] = opens ? `${raw} ` : ` ${raw}`;
    else
      raws[outside] = opens
        ? raw.slice(0, -outer.length).replace(/(?<!\\)_$/, '\\_') + toReference(outer)
        : toReference(outer) + raw.slice(outer.length).replace(/^_/, '\\_');
  };
  for (let at = 0; at < raws.length; at++) fix(at);
  for (let at = raws.length - 1; at >= 0; at--) fix(at);
  return raws;
}
