/** Checks of one translated segment. A warning asks a person to look again, and never refuses a write. */
import { Glossary } from '../../shared/glossary.ts';
import { writtenLanguage } from '../../shared/locale.ts';
import { isToken, type Tagged, textOf, toPieces } from '../../shared/tagged.ts';
import { wordsOf } from '../../shared/words.ts';
import { compareNumbers } from './numbers.ts';

type SegmentWarning = { code: 'numbers' | 'glossary' | 'untranslated' | 'length'; message: string };

/** `maxLength` is the field's, and is given only when the segment is the whole field. */
type TranslatedSegment = { source: Tagged; target: Tagged; from: string; to: string; maxLength?: number };

/** Gives the warning's message, or undefined when all is well. */
type Check = (segment: TranslatedSegment, glossary: Glossary) => string | undefined;

/** A translation may be this many times longer or shorter than its source, plus `LENGTH_SLACK` characters. */
const LENGTH_RATIO = 2.5;
const LENGTH_SLACK = 15;
/** One of these characters says about as much as two or three letters. */
const DENSE_CHARACTERS = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;

const CHECKS: [SegmentWarning['code'], Check][] = [
  ['numbers', checkNumbers],
  ['glossary', checkGlossary],
  ['untranslated', checkUntranslated],
  ['length', checkLength],
];

/** What looks wrong in a segment's translation: at most one warning for each code. */
export function segmentWarnings(segment: TranslatedSegment, glossary = new Glossary()): SegmentWarning[] {
  return CHECKS.flatMap(([code, check]) => {
    const message = check(segment, glossary);
    return message ? [{ code, message }] : [];
  });
}

function checkNumbers({ source, target, from, to }: TranslatedSegment): string | undefined {
  const { missing, extra } = compareNumbers(
    { text: plainText(source), locale: from },
    { text: plainText(target), locale: to },
  );
  if (missing.length === 0) return extra.length > 0 ? `The source does not have ${extra.join(', ')}` : undefined;
  if (extra.length === 0) return `The translation lacks ${missing.join(', ')}`;
  return `The source has ${missing.join(', ')}, but the translation has ${extra.join(', ')}`;
}

function checkGlossary(segment: TranslatedSegment, glossary: Glossary): string | undefined {
  const [source, target] = [plainText(segment.source), plainText(segment.target)];
  const broken = glossary.find(source, segment).flatMap(({ start, end, entry: { term, translation } }) => {
    if (translation !== undefined) return hasWords(target, translation) ? [] : `"${term}" should be "${translation}"`;
    return folded(target).includes(folded(source.slice(start, end))) ? [] : `"${term}" should stay as it is`;
  });
  return broken.length > 0 ? `By the glossary, ${[...new Set(broken)].join(', and ')}` : undefined;
}

/** A single word is often the same in two languages that share a script, so it takes two to raise the warning. */
function checkUntranslated(segment: TranslatedSegment, glossary: Glossary): string | undefined {
  let source = plainText(segment.source);
  const [from, to] = [writtenLanguage(segment.from), writtenLanguage(segment.to)];
  if (from === to || folded(source) !== folded(plainText(segment.target))) return undefined;
  for (const { start, end } of glossary.find(source, segment).reverse())
    source = `${source.slice(0, start)} ${source.slice(end)}`;
  const words = source.match(/\p{L}[\p{L}\p{M}]+/gu) ?? [];
  const enough = from.split('-')[1] === to.split('-')[1] ? 2 : 1;
  return words.length >= enough ? 'The translation is the same as the source' : undefined;
}

function checkLength({ source, target, maxLength }: TranslatedSegment): string | undefined {
  const { length } = [...textOf(toPieces(target))];
  if (maxLength !== undefined && length > maxLength)
    return `The translation has ${length} characters, and at most ${maxLength} fit`;
  const [ours, theirs] = [weightedLength(source), weightedLength(target)];
  if (ours > 0 && theirs === 0) return 'The translation is empty';
  if (theirs > ours * LENGTH_RATIO + LENGTH_SLACK) return 'The translation is much longer than the source';
  return ours > theirs * LENGTH_RATIO + LENGTH_SLACK ? 'The translation is much shorter than the source' : undefined;
}

/** A segment's text. A lone token becomes a line break, so that the words and digits around it stay apart. */
function plainText(tagged: Tagged): string {
  return toPieces(tagged)
    .map((piece) => (!isToken(piece) ? piece : piece.kind === 'lone' ? '\n' : ''))
    .join('');
}

function folded(text: string): string {
  return text.normalize('NFKC').toLowerCase().replaceAll('’', "'").replace(/\s+/g, ' ').trim();
}

/** Whether the text has each word of the phrase. A word may be inflected, or be part of a compound. */
function hasWords(text: string, phrase: string): boolean {
  const words = wordsOf(text, 'index').join(' ');
  const stem = (word: string): string => word.slice(0, Math.max(4, word.length - 2));
  return wordsOf(phrase, 'query').every((word) => words.includes(/\d/.test(word) ? word : stem(word)));
}

function weightedLength(tagged: Tagged): number {
  const text = plainText(tagged).trim();
  return text.length + 1.5 * (text.match(DENSE_CHARACTERS)?.length ?? 0);
}
