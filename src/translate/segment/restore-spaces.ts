import { writtenLanguage } from '../../base/locale.ts';
import { isToken, type Piece, type Token } from '../../shared/tagged.ts';

/** Scripts that put no spaces between words: by their code in a locale, and by their letters. */
const UNSPACED_LANGUAGE = /-(?:Han[st]|Jpan|Thai|Laoo|Khmr|Mymr|Tibt)$/;
const UNSPACED_LETTER = /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}\p{sc=Tibt}]/u;

/** Languages that join case endings or particles to a name, as Korean does in `<1/>님`. */
const SUFFIXING_LANGUAGE = /^(?:ko|fi|et|hu|tr|az|kk|ky|uz|mn|eu|ta|te|kn|ml|mr|gu|bn|ne|si)-/;
/** A genitive or plural `s`, as in the German `<1/>s Buch`. */
const SUFFIX = /^s(?![\p{L}'’])/u;
/** The conjunctions, prepositions and articles that Arabic and Hebrew join to the next word. */
const PREFIX = /(?:^|\s)(?:[وف]?[بلك]?(?:ال|ل)?ـ?|ו?ש?[בכלמ]?ה?)$/u;

/** What lies beyond a lone token. It counts as a word, because it may be one. */
const LONE = 'x';

/**
 * Puts back the spaces that a service dropped beside tokens: `ein<1>Video</1>` becomes `ein <1>Video</1>`. A space is
 * added only where the token stood apart in `source`, now touches a word, and the target language would not join them.
 */
export function restoreSpaces(source: readonly Piece[], reply: readonly Piece[], locale: string): Piece[] {
  if (!reply.some(isToken)) return [...reply];
  const language = writtenLanguage(locale);
  if (UNSPACED_LANGUAGE.test(language)) return [...reply];
  const { spacedBefore, spacedAfter } = spacingOf(source);

  const needsSpace = (left: Piece, right: Piece, at: number): boolean => {
    if (!isToken(left) && !isToken(right)) return false;
    if (isToken(left) && (left.kind === 'open' || !spacedAfter.has(left.id))) return false;
    if (isToken(right) && (right.kind === 'close' || !spacedBefore.has(right.id))) return false;
    const [before, after] = [textBeside(reply, at, -1), textBeside(reply, at - 1, 1)];
    if (!/\S$/.test(before) || !/^\S/.test(after)) return false;
    if (UNSPACED_LETTER.test(before.slice(-1) + after.charAt(0))) return false;
    if (!isToken(left)) return /(?:[\p{L}\p{M}\p{N}]|\p{L}[,;:])$/u.test(before) && !PREFIX.test(before);
    if (isToken(right)) return true;
    return /^[\p{L}\p{N}¿¡]/u.test(after) && !SUFFIXING_LANGUAGE.test(language) && !SUFFIX.test(after);
  };

  const result: Piece[] = [];
  for (const [at, piece] of reply.entries()) {
    const left = reply[at - 1];
    if (left === undefined || !needsSpace(left, piece, at)) result.push(piece);
    else if (!isToken(piece)) result.push(` ${piece}`);
    else if (isToken(left)) result.push(' ', piece);
    else result.splice(-1, 1, `${result.at(-1)} `, piece);
  }
  return result;
}

/** The ids of the tokens that are not part of a longer word, on each side. A pair is judged by its outside. */
function spacingOf(source: readonly Piece[]): Record<'spacedBefore' | 'spacedAfter', Set<Token['id']>> {
  const spacing = { spacedBefore: new Set<number>(), spacedAfter: new Set<number>() };
  for (const [at, piece] of source.entries()) {
    if (!isToken(piece)) continue;
    const [before, after] = [textBeside(source, at, -1), textBeside(source, at, 1)];
    if (
      piece.kind !== 'close' &&
      (/(?:^|\s)["'\p{Pi}\p{Ps}]?$/u.test(before) || UNSPACED_LETTER.test(before.slice(-1)))
    )
      spacing.spacedBefore.add(piece.id);
    if (piece.kind !== 'open' && (/^(?:$|\s|[.,;:!?](?:$|\s))/.test(after) || UNSPACED_LETTER.test(after.charAt(0))))
      spacing.spacedAfter.add(piece.id);
  }
  return spacing;
}

/** The nearest text before or after the piece at `at`, looking through pairs. Empty at the end of the segment. */
function textBeside(pieces: readonly Piece[], at: number, step: 1 | -1): string {
  for (let next = at + step; ; next += step) {
    const piece = pieces[next];
    if (piece === undefined) return '';
    if (isToken(piece) ? piece.kind === 'lone' : piece !== '') return isToken(piece) ? LONE : piece;
  }
}
