import { hasCode } from '../../base/errors.ts';
import { isToken, type Tagged, textOf, tokensMatch, toPieces, toTagged } from '../../shared/tagged.ts';
import { cut } from '../formats/segment.ts';
import type { SourceSegment } from '../memory.ts';
import { alignTranslation } from '../merge/index.ts';

type TranslatedSegment = SourceSegment & { target: Tagged };

/**
 * Cuts another tool's unit as a field with the same text would be cut, so that memory finds it: into sentences, with
 * tokens for placeholders. `Hi {name}. Sit down.` gives pairs for `Hi <1/>.` and `Sit down.`
 *
 * A sentence whose translation is not certain is left out, and `isComplete` is then false.
 */
export async function segmentUnit(
  unit: TranslatedSegment,
): Promise<{ pairs: TranslatedSegment[]; isComplete: boolean }> {
  const { from, to } = unit;
  const sides = [toPieces(unit.source), toPieces(unit.target)] as const;
  const unmatched = { pairs: [], isComplete: false };
  if (!tokensMatch(...sides)) return unmatched;
  const format = sides[0].some(isToken) ? 'html' : undefined;
  const [source = '', translation = ''] = format ? [unit.source, unit.target].map(asHtml) : sides.map(textOf);
  try {
    const { segments } = await cut(source, format, { from, to });
    if (segments.length === 1 && segments[0]?.text === unit.source) return { pairs: [unit], isComplete: true };
    const targets = await alignTranslation({ source, translation, format, from, to });
    const pairs = segments.flatMap(({ text }, at) => {
      const target = targets[at];
      return target === undefined ? [] : [{ ...unit, source: text, target }];
    });
    return { pairs, isComplete: pairs.length === segments.length };
  } catch (error) {
    if (hasCode(error, 'invalid')) return unmatched;
    throw error;
  }
}

/** Writes tokens as elements that are told apart by their numbers, and that become tokens again. */
function asHtml(text: Tagged): string {
  return toPieces(text)
    .map((piece) => {
      if (!isToken(piece)) return toTagged([piece]);
      return { open: `<span id="${piece.id}">`, close: '</span>', lone: `<code>${piece.id}</code>` }[piece.kind];
    })
    .join('');
}
