import { LRUCache } from 'lru-cache';

/** `Intl.Segmenter` takes quadratic time, so it is given this many characters at once. Longer sentences are split. */
const BLOCK = 1000;
/** How many characters around a full stop are needed to decide whether it ends a sentence. */
const LOOKAHEAD = 30;

/** A quick test that spares the segmenter most short texts: sentence punctuation with a letter after it. */
const MAY_HOLD_TWO = /\p{Sentence_Terminal}[^\p{L}]{0,30}\p{L}/u;

const words = (list: string): Set<string> => new Set(list.split(' '));

/** Abbreviations that almost never end a sentence. */
const LEADING = words(
  'Mr Mrs Ms Mx Dr Dra Prof Sr Sra Srta St Ste Mt Ft Gen Col Capt Lt Sgt Rev Hon Gov Sen Rep Pres Messrs Mme Mlle Hr ' +
    'Fr Dott Sig Ing Dipl Av Avda vs cf viz approx incl excl esp feat bzw ca vgl ggf inkl evtl sog ej ул им проф',
);
/** Abbreviations that do not end a sentence when a number follows, as in `Fig. 3`. */
const BEFORE_NUMBER = words(
  'no nos nr fig figs vol vols p pp ch chap sec art eq ver v tel ext est ref min max op abs abb pág núm ' +
    'jan feb mar apr jun jul aug sep sept oct nov dec mon tue wed thu fri sat sun',
);
/** Words that indicate a new sentence after an ambiguous abbreviation such as `U.S.`, `Inc.` or an initial. */
const STARTERS =
  /^(?:The|This|That|These|Those|There|Then|It|Its|I|A|An|He|She|We|You|They|But|And|If|In|On|As|So|For|When|What|However)\s/;
const AMBIGUOUS = /^(?:\p{Lu}|(?:\p{L}{1,2}\.)+\p{L}|Inc|Ltd|Corp|Co|Jr|Bros)$/u;
const LATIN_OR_GERMAN = /^(?:e\.g|i\.e|z\.B|d\.h|u\.a|p\.ej|z|d|u)$/;
const GERMAN_MONTH = /^(?:Januar|Februar|März|April|Mai|Ju[nl]i|August|(?:Septem|Okto|Novem|Dezem)ber|Jahrhundert)/;

const segmenters = new LRUCache<string, Intl.Segmenter>({
  max: 200,
  memoMethod: (locale) => new Intl.Segmenter(locale, { granularity: 'sentence' }),
});

/** The offsets at which the second and later sentences of a paragraph start. */
export function sentenceStarts(text: string, locale: string): number[] {
  const starts: number[] = [];
  if (text.length <= BLOCK && !MAY_HOLD_TWO.test(text)) return starts;
  const segmenter = segmenters.memo(locale);
  for (let at = 0; ; ) {
    const block = text.slice(at, at + BLOCK);
    const isLast = at + BLOCK >= text.length;
    const found = starts.length;
    for (const { index } of segmenter.segment(block)) {
      if (index > 0 && (isLast || index < BLOCK - LOOKAHEAD) && endsSentence(block, index)) starts.push(at + index);
    }
    if (isLast) return starts;
    if (starts.length === found) starts.push(at + lastPause(block));
    at = starts.at(-1) ?? text.length;
  }
}

/** Whether a boundary proposed by `Intl.Segmenter` is real, rather than following an abbreviation or an ordinal. */
function endsSentence(block: string, at: number): boolean {
  const before = block.slice(Math.max(0, at - LOOKAHEAD), at);
  const after = block.slice(at, at + LOOKAHEAD);
  // The segmenter also breaks in `file.Name`, `a?b` and `"Why?" she asked`.
  if (/[!-~]$/.test(before) && /^[!-~]/.test(after)) return false;
  if (/^\p{Ll}/u.test(after)) return false;
  const word = /([\p{L}\p{N}.'’]+)\.\s+$/u.exec(before)?.[1];
  if (word === undefined) return true;
  if (LEADING.has(word) || LATIN_OR_GERMAN.test(word.replace(/^\p{L}(?=\.)/u, (first) => first.toLowerCase())))
    return false;
  if (/^\d/.test(after) && BEFORE_NUMBER.has(word.toLowerCase())) return false;
  if (/^\d\d?$/.test(word)) return !GERMAN_MONTH.test(after);
  return !AMBIGUOUS.test(word) || STARTERS.test(after);
}

/** Where to split a block with no sentence end: after a clause, else after a word, else between two characters. */
function lastPause(block: string): number {
  for (const pauses of [['; ', ': ', '；'], [', ', '，', '、'], [' ']]) {
    const at = Math.max(...pauses.map((pause) => block.lastIndexOf(pause) + pause.length));
    if (at > BLOCK / 2) return at;
  }
  return block.isWellFormed() ? block.length : block.length - 1;
}
