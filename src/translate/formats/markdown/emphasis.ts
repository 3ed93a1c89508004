import { findPartners, freshPart, type Part } from '../core/parts.ts';
import { toReference } from './escape.ts';

// An emphasis mark works only when it hugs its words, and when punctuation on its inner side has space or more
// punctuation on its outer side. Translations break both rules, above all in scripts that have no spaces.

const WORD_CHARACTER = /[^\s\p{P}\p{S}]/u;
/** Older parsers take a symbol outside ASCII for a letter. */
const MAY_BE_WORD_CHARACTER = /[^\s\p{P}!-/:-@[-`{-~]/u;

function isMark(part: Part | undefined, kind: 'open' | 'close'): boolean {
  return part?.kind === kind && /^[*_~]/.test(part.name ?? '');
}

/** Moves spaces from just inside emphasis to just outside it, and keeps two emphases or code spans from running together. */
export function hugWords(source: readonly Part[]): Part[] {
  const parts: Part[] = [];
  const marksAtEnd = (kind: 'open' | 'close'): number => parts.findLastIndex((part) => !isMark(part, kind)) + 1;
  let owesSpace = false;
  for (const [at, part] of source.entries()) {
    const last = parts.at(-1);
    const meets =
      (isMark(last, 'close') && isMark(part, 'open')) ||
      (last?.kind === 'word' && /^[`$]/.test(part.raw) && part.kind === 'word');
    const runsOn = meets && last?.raw.at(-1) === part.raw[0];
    if ((owesSpace || runsOn) && !isMark(part, 'close')) {
      if (!/^\s/.test(part.raw)) parts.push(freshPart(' '));
      owesSpace = false;
    }
    let { text } = part;
    if (part.fresh && isMark(parts.at(-1), 'open') && text !== text.trimStart()) {
      const start = marksAtEnd('open');
      if (start > 0 && !/\s/.test(parts[start - 1]?.raw.slice(-1) ?? '')) parts.splice(start, 0, freshPart(' '));
      text = text.trimStart();
    }
    if (part.fresh && isMark(source[at + 1], 'close') && text !== text.trimEnd()) {
      owesSpace = true;
      text = text.trimEnd();
    }
    if (text === part.text) parts.push(part);
    else if (text) parts.push(freshPart(text));
  }
  return parts;
}

/**
 * Makes each mark of the escaped parts work where it stands: `*` for `_` in a word, else a reference for the letter
 * outside, or a space before a placeholder.
 */
export function mendFlanks(source: readonly Part[]): string[] {
  const raws = source.map((part) => part.raw);
  const partners = findPartners(source);
  const first = (at: number): string => [...(raws[at]?.slice(0, 2) ?? '')][0] ?? ' ';
  const last = (at: number): string => [...(raws[at]?.slice(-2) ?? '')].at(-1) ?? ' ';
  for (const [at, partner] of partners.entries()) {
    if (!isMark(source[at], 'open') || first(at) !== '_') continue;
    const inWord = WORD_CHARACTER.test(last(at - 1)) || WORD_CHARACTER.test(first(partner + 1));
    if (inWord && !`${first(at + 1)}${last(partner - 1)}${last(at - 1)}${first(partner + 1)}`.includes('*')) {
      raws[at] = raws[partner] = '*'.repeat(raws[at]?.length ?? 1);
    }
  }
  // A reference is punctuation itself, so mending one mark can call for mending its neighbour.
  const mend = (at: number): void => {
    const opens = isMark(source[at], 'open');
    const outside = opens ? at - 1 : at + 1;
    if ((!opens && !isMark(source[at], 'close')) || !source[outside]?.text) return;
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
  for (let at = 0; at < raws.length; at++) mend(at);
  for (let at = raws.length - 1; at >= 0; at--) mend(at);
  return raws;
}
