import { type Piece, type Tagged, type Token, toTagged } from '../../shared/tagged.ts';
import type { XmlElement } from './xml-read.ts';

/** The inline elements of XLIFF 1.2, XLIFF 2 and TMX. Any other only marks the text in it, as `mrk` does. */
const WRAPPERS = ['g', 'pc'];
const STARTS = ['bpt', 'bx', 'sc'];
const ENDS = ['ept', 'ex', 'ec'];
const LONE = ['x', 'ph', 'it', 'ut'];

const CHINESE_OR_JAPANESE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\u3000-\u303f\uff00-\uff60]/u;
/** `OPENING` takes no space after it and `CLOSING` none before it: tokens, brackets, quotes and punctuation. */
const OPENING = /^(?:<\d+>|[\p{Ps}\p{Pi}¿¡'’/]|)$/u;
const CLOSING = /^(?:<\/\d+>|[\p{Pe}\p{Pf}.,;:!?…'/]|)$/u;

export type InlineContent = XmlElement['children'];

/** `isIndented` is true when the XML had line breaks, so that the spaces in `text` are partly a guess. */
type ParsedSegment = { text: Tagged; isIndented: boolean };

/**
 * Returns a function that converts inline XML to a tagged segment. Call it with a source and then with its
 * translations, which get the same token numbers. Tokens are numbered in order of first appearance, as segmentation
 * numbers them, whatever ids a tool gave them.
 */
export function segmentReader(): (content: InlineContent) => ParsedSegment {
  const numbers = new Map<string, number>();
  return (content) => {
    const pieces: Piece[] = [];
    const started = new Map<string | undefined, number>();
    const unnamed = new Map<string, number>();
    const numberOf = (kind: Token['kind'], name: string | undefined): number => {
      if (name === undefined) unnamed.set(kind, (unnamed.get(kind) ?? 0) + 1);
      const key = `${kind} ${name ?? `#${unnamed.get(kind)}`}`;
      if (!numbers.has(key)) numbers.set(key, numbers.size + 1);
      return numbers.get(key) ?? 0;
    };
    const read = (child: InlineContent[number]): unknown => {
      if (typeof child === 'string') return pieces.push(child);
      const { name, attributes, children } = child;
      const { id, rid, startRef, i, x, mtype } = attributes;
      const character = characterOf(child);
      if (character) return pieces.push(character);
      if (LONE.includes(name)) return pieces.push({ kind: 'lone', id: numberOf('lone', x ?? id) });
      if (ENDS.includes(name)) return pieces.push({ kind: 'close', id: started.get(startRef ?? rid ?? i ?? id) ?? 0 });
      if (!STARTS.includes(name) && !WRAPPERS.includes(name)) return mtype === 'x-sdl-deleted' || children.map(read);
      const number = numberOf('open', x ?? i ?? id);
      pieces.push({ kind: 'open', id: number });
      if (STARTS.includes(name)) return started.set(rid ?? i ?? id, number);
      children.map(read);
      return pieces.push({ kind: 'close', id: number });
    };
    content.map(read);
    const text = toTagged(pieces).trim();
    return text.includes('\n') ? { text: unindent(text), isIndented: true } : { text, isIndented: false };
  };
}

/**
 * Decodes the element that XLIFF 1.2, XLIFF 2 or TMX uses for a character that XML cannot hold. Undefined for any
 * other.
 */
function characterOf({ name, attributes: { hex, id, type } }: XmlElement): string | undefined {
  const digits = name === 'cp' ? hex : /^(?:x-)?char-([\dA-F]{4})/.exec(id ?? type ?? '')?.[1];
  return digits && /^[\da-f]{1,4}$/i.test(digits) ? String.fromCharCode(Number.parseInt(digits, 16)) : undefined;
}

/**
 * Undoes pretty-printing, which puts line breaks around every tag. Each becomes a space where words need one, outside
 * token pairs, and is dropped elsewhere.
 */
function unindent(text: Tagged): Tagged {
  return text.replace(/(?:[ \t\r\n]|<\/?\d+\/?>)+/g, (gap, at: number) => {
    if (!gap.includes('\n')) return gap;
    const items = [text.charAt(at - 1), ...(gap.match(/<[^>]+>/g) ?? []), text.charAt(at + gap.length)];
    const spaced = gap.split(/<[^>]+>/).map((space, index) => {
      const [left = '', right = ''] = [items[index], items[index + 1]];
      const needsNoSpace =
        CHINESE_OR_JAPANESE.test(left + right) || (items.length > 2 && (OPENING.test(left) || CLOSING.test(right)));
      const kept = !space.includes('\n') ? space : needsNoSpace ? '' : ' ';
      return index + 2 < items.length ? kept + right : kept;
    });
    return spaced.join('');
  });
}
