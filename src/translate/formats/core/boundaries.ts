import { LRUCache } from 'lru-cache';
import { wordSet } from '../../../shared/text-keys.ts';
import { type LanguageRules, rulesFor } from './languages.ts';

/** `Intl.Segmenter` takes quadratic time, so it is given this many characters at once. Longer sentences are split. */
const BLOCK = 1000;
/** How many characters around a full stop are needed to decide whether it ends a sentence. */
const LOOKAHEAD = 30;

/** A quick test that spares the segmenter most short texts: sentence punctuation with a letter after it. */
const MAY_HOLD_TWO = /\p{Sentence_Terminal}[^\p{L}]{0,30}\p{L}/u;

/** Abbreviations that almost never end a sentence. They count in every language, as texts borrow them. */
const LEADING = wordSet(
  'Mr Mrs Ms Mx Dr Dra Prof Sr Sra Srta St Ste Mt Ft Gen Col Capt Lt Sgt Rev Hon Gov Sen Rep Pres Messrs Mme Mlle Hr ' +
    'Fr Dott Sig Ing Dipl Av Avda vs cf viz approx incl excl esp feat bzw ca vgl ggf inkl evtl sog ej ул им проф',
);
/** Abbreviations that do not end a sentence when a number follows, as in `Fig. 3`. */
const BEFORE_NUMBER = wordSet(
  'no nos nr fig figs vol vols p pp ch chap sec art eq ver v tel ext est ref min max op abs abb pág núm ' +
    'jan feb mar apr jun jul aug sep sept oct nov dec mon tue wed thu fri sat sun',
);
/** Words that indicate a new sentence after an ambiguous abbreviation such as `U.S.`, `Inc.` or an initial. */
const STARTERS =
  /^(?:The|This|That|These|Those|There|Then|It|Its|I|A|An|He|She|We|You|They|But|And|If|In|On|As|So|For|When|What|However)\s/;
const AMBIGUOUS = /^(?:\p{Lu}|(?:\p{L}{1,2}\.)+\p{L}|Inc|Ltd|Corp|Co|Jr|Bros)$/u;
const LATIN_OR_GERMAN = /^(?:e\.g|i\.e|z\.B|d\.h|u\.a|p\.ej|z|d|u)$/;
const GERMAN_MONTH = /^(?:Januar|Februar|März|April|Mai|Ju[nl]i|August|(?:Septem|Okto|Novem|Dezem)ber|Jahrhundert)/;

/** Scripts in which a full stop marks an abbreviation and ends no sentence. */
const STOP_ABBREVIATES = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}]\.\s*$/u;
/** Scripts without capitals, in which a single letter before a full stop is an abbreviation, as the title `د.` is. */
const SINGLE_LETTER = /(?:^|\.)(?:و?\p{sc=Arabic}|\p{sc=Hebrew})[\p{M}ـ]*$/u;
/** What continues a sentence after a quotation: a Japanese or Korean particle, or a Chinese verb of saying. */
const AFTER_QUOTATION =
  /^(?:[とのをがはもにでやへ、，]|って|など|\s?(?:이?라[고는며]|하[고며는]\s)|\p{sc=Han}{0,6}[说說问問道][。，])/u;
const QUOTATION = /「[^「」]{1,300}」|『[^『』]{1,300}』|（[^（）]{1,300}）|“[^“”]{1,300}”/g;

const segmenters = new LRUCache<string, Intl.Segmenter>({
  max: 200,
  memoMethod: (locale) => new Intl.Segmenter(locale, { granularity: 'sentence' }),
});

/** The offsets at which the second and later sentences of a paragraph start. */
export function sentenceStarts(text: string, locale: string): number[] {
  const starts: number[] = [];
  if (text.length <= BLOCK && !MAY_HOLD_TWO.test(text)) return starts;
  const segmenter = segmenters.memo(locale);
  const rules = rulesFor(locale);
  for (let at = 0; ; ) {
    const block = text.slice(at, at + BLOCK);
    const isLast = at + BLOCK >= text.length;
    const found = starts.length;
    const isQuoted = quotationsIn(block);
    for (const segment of segmenter.segment(block)) {
      // The segmenter leaves an opening bracket with the sentence before it, when no space lies between.
      const index =
        segment.index - Number(/[「『（(]/.test(block[segment.index - 1] ?? '') && !/^\s/.test(segment.segment));
      const isDecided = index > 0 && (isLast || index < BLOCK - LOOKAHEAD);
      if (isDecided && !isQuoted(index) && endsSentence(block, index, rules)) starts.push(at + index);
    }
    if (isLast) return starts;
    if (starts.length === found) starts.push(at + lastPause(block));
    at = starts.at(-1) ?? text.length;
  }
}

/** Tests for offsets within, or at the end of, a quotation that its sentence goes on after, as in `「…。」と言った`. */
function quotationsIn(block: string): (at: number) => boolean {
  const spans = [...block.matchAll(QUOTATION)]
    .map(({ 0: quoted, index }) => ({ start: index, end: index + quoted.length }))
    .filter(({ end }) => AFTER_QUOTATION.test(block.slice(end, end + LOOKAHEAD)));
  return (at) => spans.some(({ start, end }) => at > start && at <= end);
}

/** Whether a boundary proposed by `Intl.Segmenter` is real, rather than following an abbreviation or an ordinal. */
function endsSentence(block: string, at: number, rules: LanguageRules): boolean {
  const before = block.slice(Math.max(0, at - LOOKAHEAD), at);
  const after = block.slice(at, at + LOOKAHEAD);
  if (/["”」』）]\s?$/.test(before) && AFTER_QUOTATION.test(after)) return false;
  if (/。\s*$/.test(before)) return true;
  // No Japanese sentence starts with these particles. They follow a remark in brackets, as in `感嘆符 (!) を付ける`.
  if (/^(?:を|など)/.test(after) || (/\)\s?$/.test(before) && /^[のがはにでと]/.test(after))) return false;
  // The segmenter also breaks in `file.Name`, `a?b` and `"Why?" she asked`.
  if (/[!-~]$/.test(before) && /^[!-~]/.test(after)) return false;
  if (/^\p{Ll}/u.test(after) || STOP_ABBREVIATES.test(before)) return false;
  const [ending = '', word, space] = /([\p{L}\p{M}\p{N}.'’]+)\.(\s*)$/u.exec(before) ?? [];
  if (word === undefined) return true;
  if (SINGLE_LETTER.test(word)) return false;
  // Without a space, as in `г.Москва`, only the language's own abbreviations count.
  return space
    ? endsAfterWord(word, before.slice(0, -ending.length), after, rules)
    : !isIn(rules.leading, word) && !isIn(rules.others, word);
}

/** Whether the full stop after `word` ends a sentence. `before` and `after` are the texts around the two. */
function endsAfterWord(word: string, before: string, after: string, rules: LanguageRules): boolean {
  if (LEADING.has(word) || isIn(rules.leading, word)) return false;
  if (LATIN_OR_GERMAN.test(word.replace(/^\p{L}(?=\.)/u, (first) => first.toLowerCase()))) return false;
  if (/^\d/.test(after) && (BEFORE_NUMBER.has(word.toLowerCase()) || rules.dates.has(word.toLowerCase()))) return false;
  if (rules.starters.has(/^\p{L}+(?=[\s,])/u.exec(after)?.[0] ?? '')) return true;
  if (/^\d\d?$/.test(word) && GERMAN_MONTH.test(after)) return false;
  if (isOrdinal(word, before, rules)) return false;
  // In Cyrillic, a year has `г.` after it, and a town before it.
  if (isIn(rules.others, word)) return /\d{4}\s$/.test(before) && /^\p{sc=Cyrillic}$/u.test(word);
  const isSpacedOut = /^\p{Ll}$/u.test(word) && /(?<!\p{L})\p{L}\.\s$/u.test(before);
  return !(isSpacedOut || AMBIGUOUS.test(word)) || STARTERS.test(after);
}

/** An abbreviation that starts a sentence is capitalized. */
function isIn(abbreviations: ReadonlySet<string>, word: string): boolean {
  return abbreviations.has(word) || abbreviations.has(word.charAt(0).toLowerCase() + word.slice(1));
}

/** Whether a number with a full stop is an ordinal, as in `am 3. Advent`, or a day and month, as in `am 3.5. Ruhetag`. */
function isOrdinal(word: string, before: string, { ordinals }: LanguageRules): boolean {
  if (!ordinals || !/^(?:\d{1,3}|\d\d?\.\d\d?|[IVX]{2,6})$/.test(word)) return false;
  if (ordinals === true || /^[IVX]/.test(word)) return true;
  const previous = /(\p{L}+)\s+$/u.exec(before)?.[1];
  return previous === undefined ? !/[\d:,€$]$|[€$] $/.test(before) : ordinals.has(previous.toLowerCase());
}

/** Where to split a block with no sentence end: after a clause, else after a word, else between two characters. */
function lastPause(block: string): number {
  for (const pauses of [['; ', ': ', '；'], [', ', '，', '、'], [' ']]) {
    const at = Math.max(...pauses.map((pause) => block.lastIndexOf(pause) + pause.length));
    if (at > BLOCK / 2) return at;
  }
  return block.isWellFormed() ? block.length : block.length - 1;
}
