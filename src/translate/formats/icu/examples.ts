import { type Dialect, freshPart, markupPart, type Part } from '../core/parts.ts';
import { escapeLiteral } from './syntax.ts';

/** A count that is sent as an example number, so that the words around it get the right form. */
export interface Example extends Part {
  example: number;
  exact: boolean;
}

const NUMBER = /\p{Nd}+(?:[.,\u066b\u066c\u00a0\u202f]\p{Nd}+)*/gu;

export function messageDialect(inPlural: boolean): Dialect {
  return {
    escapes: /[<{}]/g,
    write(parts, source) {
      const kept = new Set(parts);
      const restored = restoreCounts(
        parts,
        source.filter((part): part is Example => 'example' in part && !kept.has(part)),
      );
      return restored && spellMessage(restored, inPlural);
    },
  };
}

/** Text is always escaped anew, as it may have moved into or out of a plural. */
export function spellMessage(parts: readonly Part[], inPlural: boolean): string {
  let [message, literal] = ['', ''];
  for (const part of parts) {
    if (part.text !== '' && !('example' in part)) literal += part.text;
    else [message, literal] = [message + escapeLiteral(literal, inPlural) + part.raw, ''];
  }
  return message + escapeLiteral(literal, inPlural);
}

/** Puts each count back where the translation has its example. Undefined when one that is needed is not there. */
function restoreCounts(parts: readonly Part[], examples: readonly Example[]): Part[] | undefined {
  const missing = [...examples];
  const restored = parts.flatMap((part) => {
    if (!part.fresh) return [part];
    const pieces: Part[] = [];
    let at = 0;
    for (const { 0: digits, index } of part.text.matchAll(NUMBER)) {
      const found = missing.findIndex(({ example }) => spells(digits, example));
      if (found < 0) continue;
      pieces.push(freshPart(part.text.slice(at, index)), markupPart('word', missing.splice(found, 1)[0]?.raw ?? ''));
      at = index + digits.length;
    }
    return [...pieces, freshPart(part.text.slice(at))].filter(({ raw }) => raw !== '');
  });
  return missing.every(({ exact }) => exact) ? restored : undefined;
}

/** Whatever the separators and the script: `2,5` and `٢٫٥` both spell 2.5, and `25` does not. */
function spells(number: string, example: number): boolean {
  const hasSeparator = /\P{Nd}/u.test(number);
  return (
    toAscii(number) === String(example).replace('.', '') &&
    (example > 999 || hasSeparator !== Number.isInteger(example))
  );
}

/** A script's digits start at a code that ends in 0 or, in India, in 6. */
function toAscii(number: string): string {
  const digit = (character: string): number => {
    const code = character.codePointAt(0) ?? 0;
    return (code >= 0x900 && code < 0xe00 ? code - 6 : code) % 16;
  };
  return (number.match(/\p{Nd}/gu) ?? []).map(digit).join('');
}
