import { markupPart, type Part, type Serializer, translatedPart } from '../core/parts.ts';
import { escapeLiteral } from './syntax.ts';

/** A count that is sent as an example number (`5 files` for `# files`), so that the words are inflected for it. */
export interface ExampleCount extends Part {
  example: number;
  exact: boolean;
}

const NUMBER = /\p{Nd}+(?:[.,\u066b\u066c\u00a0\u202f]\p{Nd}+)*/gu;

/** Writes a translated ICU branch, turning example numbers back into counts. */
export function messageSerializer(inPlural: boolean): Serializer {
  return {
    escapes: /[<{}]/g,
    write(parts, source) {
      const kept = new Set(parts);
      const restored = restoreCounts(
        parts,
        source.filter((part): part is ExampleCount => 'example' in part && !kept.has(part)),
      );
      return restored && serializeMessage(restored, inPlural);
    },
  };
}

/** Serializes parts as ICU. Even source text is escaped again, as `#` needs quoting only inside a plural. */
export function serializeMessage(parts: readonly Part[], inPlural: boolean): string {
  let [message, literal] = ['', ''];
  for (const part of parts) {
    if (part.text !== '' && !('example' in part)) literal += part.text;
    else [message, literal] = [message + escapeLiteral(literal, inPlural) + part.raw, ''];
  }
  return message + escapeLiteral(literal, inPlural);
}

/**
 * Replaces each example number with its count. Undefined if one is missing, unless its branch is for that number alone.
 */
function restoreCounts(parts: readonly Part[], examples: readonly ExampleCount[]): Part[] | undefined {
  const missing = [...examples];
  const restored = parts.flatMap((part) => {
    if (!part.isTranslated) return [part];
    const pieces: Part[] = [];
    let at = 0;
    for (const { 0: digits, index } of part.text.matchAll(NUMBER)) {
      const found = missing.findIndex(({ example }) => equalsNumber(digits, example));
      if (found < 0) continue;
      pieces.push(
        translatedPart(part.text.slice(at, index)),
        markupPart('word', missing.splice(found, 1)[0]?.raw ?? ''),
      );
      at = index + digits.length;
    }
    return [...pieces, translatedPart(part.text.slice(at))].filter(({ raw }) => raw !== '');
  });
  return missing.every(({ exact }) => exact) ? restored : undefined;
}

/** Compares across separators and scripts: `2,5` and `٢٫٥` both equal 2.5, and `25` does not. */
function equalsNumber(number: string, example: number): boolean {
  const hasSeparator = /\P{Nd}/u.test(number);
  return (
    toAscii(number) === String(example).replace('.', '') &&
    (example > 999 || hasSeparator !== Number.isInteger(example))
  );
}

/** Extracts the digits as ASCII. A script's zero has a code point ending in hex 0, or in 6 for Indic scripts. */
function toAscii(number: string): string {
  const digit = (character: string): number => {
    const code = character.codePointAt(0) ?? 0;
    return (code >= 0x900 && code < 0xe00 ? code - 6 : code) % 16;
  };
  return (number.match(/\p{Nd}/gu) ?? []).map(digit).join('');
}
