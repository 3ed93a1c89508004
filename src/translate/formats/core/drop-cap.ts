/**
 * A drop cap is markup around a sentence's first letter, as in `<span>T</span>he garden`. Sent as tokens, it would cut
 * its word in two. So the sentence goes out without it, and it is put around the first letter of the translation.
 */
import { type Part, translatedPart } from './parts.ts';

export type DropCap = { open: Part[]; close: Part[] };

const CAPITAL = /^\p{P}{0,2}\p{Lu}\p{M}*$/u;
const NAMED = /drop[-_]?cap|first[-_]?letter|lettrine|initial/i;
const FIRST_LETTER = /^(\s*)([^\p{L}\p{N}\s]*[\p{L}\p{N}]\p{M}*|\S)/u;

/** The drop cap of the sentence that has these parts. A one-letter word has one only if its markup says so. */
export function findDropCap(parts: readonly Part[], partners: readonly number[]): DropCap | undefined {
  const at = parts.findIndex(({ kind, text }) => kind === 'word' || (kind === 'text' && /[\p{L}\p{N}]/u.test(text)));
  if (!CAPITAL.test(parts[at]?.text ?? '')) return undefined;
  let depth = 0;
  while (partners[at - depth - 1] === at + depth + 1) depth++;
  const [open, next] = [parts.slice(at - depth, at), parts[at + depth + 1]];
  if (depth === 0 || next?.kind !== 'text') return undefined;
  // A link must keep its own words, and a placeholder its place.
  if (open.some(({ name = '', text }) => text !== '' || /^(?:a|link|node)$/.test(name))) return undefined;
  const isDropCap = /^[\p{Ll}\p{Lu}]|^['’]\p{L}/u.test(next.text) || open.some(({ raw }) => NAMED.test(raw));
  return isDropCap ? { open, close: parts.slice(at + 1, at + depth + 1) } : undefined;
}

/** Puts a drop cap around the first letter of a translation, with the punctuation before that letter. */
export function withDropCap(parts: readonly Part[], { open, close }: DropCap): Part[] {
  const at = parts.findIndex(({ isTranslated, text }) => isTranslated && text.trim() !== '');
  const text = parts[at]?.text ?? '';
  const [start = '', space = '', letter = ''] = FIRST_LETTER.exec(text) ?? [];
  const unlessEmpty = (words: string): Part[] => (words ? [translatedPart(words)] : []);
  const wrapped = [...open, translatedPart(letter), ...close];
  return parts.toSpliced(at, 1, ...unlessEmpty(space), ...wrapped, ...unlessEmpty(text.slice(start.length)));
}
