import { writtenLanguage } from './locale.ts';
import { isWordEdge } from './words.ts';

/** A term that must be translated in a set way, or not at all. */
export type GlossaryTerm = {
  term: string;
  /** Without one, the term is left as it is. */
  translation?: string;
  /** The target locale; all of them when left out. `es` also serves `es-MX`, unless that has its own entry. */
  locale?: string;
  /** The source locale; all of them when left out. */
  sourceLocale?: string;
  /** When left out, a term with a capital letter is case-sensitive and one without is not. */
  caseSensitive?: boolean;
  note?: string;
};

type LocalePair = { from: string; to: string };

type Occurrence = { start: number; end: number; entry: GlossaryTerm };

type Trie = { next: Map<string, Trie>; entries: GlossaryTerm[] };

/** Finds terms in text, in time that does not grow with the number of terms. */
export class Glossary {
  readonly #root: Trie = { next: new Map(), entries: [] };

  constructor(entries: Iterable<GlossaryTerm> = []) {
    for (const entry of entries) {
      let node = this.#root;
      for (const unit of entry.term.trim().replace(/\s+/g, ' ').split('').map(foldCase)) {
        const child = node.next.get(unit) ?? { next: new Map(), entries: [] };
        node.next.set(unit, child);
        node = child;
      }
      node.entries.push(entry);
    }
  }

  get isEmpty(): boolean {
    return this.#root.next.size === 0;
  }

  /** Whole words only, from left to right; where terms overlap, the longest wins. */
  find(text: string, pair: LocalePair): Occurrence[] {
    const found: Occurrence[] = [];
    if (this.isEmpty) return found;
    for (let at = 0; at < text.length; ) {
      const occurrence = this.#longestAt(text, at, pair);
      if (occurrence) found.push(occurrence);
      at = occurrence?.end ?? at + 1;
    }
    return found;
  }

  #longestAt(text: string, start: number, pair: LocalePair): Occurrence | undefined {
    let longest: Occurrence | undefined;
    let node = this.#root.next.get(foldCase(text.charAt(start)));
    if (!node || !isWordEdge(text, start)) return undefined;
    for (let end = start + 1; node; end++) {
      const entry =
        node.entries.length > 0 && isWordEdge(text, end) && bestEntry(node.entries, text.slice(start, end), pair);
      if (entry) longest = { start, end, entry };
      while (/\s\s/.test(text.slice(end, end + 2))) end++;
      node = node.next.get(foldCase(text.charAt(end)));
    }
    return longest;
  }
}

/**
 * The text that replaces a term that was `written` this way in the source. If a lower-case term was written with a
 * capital, as at the start of a sentence, its translation gets one too.
 */
export function rendering({ term, translation }: GlossaryTerm, written: string, locale: string): string {
  if (translation === undefined) return written;
  const capitalized = /^\p{Lu}/u.test(written) && /^\p{Ll}/u.test(term);
  return capitalized ? translation.replace(/^\p{Ll}/u, (first) => first.toLocaleUpperCase(locale)) : translation;
}

/** Case-folds one UTF-16 code unit to exactly one, so that offsets in the text stay valid. */
function foldCase(unit: string): string {
  return normalize(unit).toLowerCase().replace('ς', 'σ').charAt(0);
}

function normalize(text: string): string {
  return text.replace(/\s+/g, ' ').replaceAll('’', "'");
}

/** The most specific entry that applies: by target locale, then source locale, then exact letter case. */
function bestEntry(
  entries: readonly GlossaryTerm[],
  written: string,
  { from, to }: LocalePair,
): GlossaryTerm | undefined {
  const isExact = ({ term }: GlossaryTerm): boolean => normalize(term.trim()) === normalize(written);
  const rank = (entry: GlossaryTerm): number =>
    localeRank(entry.locale, to) * 10 + localeRank(entry.sourceLocale, from) * 2 + Number(isExact(entry));
  return entries
    .filter((entry) => localeRank(entry.locale, to) && localeRank(entry.sourceLocale, from))
    .filter((entry) => isExact(entry) || !(entry.caseSensitive ?? /\p{Lu}/u.test(entry.term)))
    .sort((a, b) => rank(b) - rank(a))[0];
}

/** How closely an entry's locale describes the one at hand; 0 when it does not apply. */
function localeRank(stated: string | undefined, locale: string): number {
  if (stated === undefined) return 1;
  if (stated === locale) return 3;
  const hasRegion = /-([A-Z]{2}|\d{3})\b/.test(stated);
  return !hasRegion && writtenLanguage(stated) === writtenLanguage(locale) ? 2 : 0;
}
