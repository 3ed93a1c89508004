/**
 * A key is a JSON value encoded as text that the "C" collation sorts in the order of `compareKeys`: a digit for the
 * type, then the value. For example, `"Paris"` is `2Paris`, and `1` is `1bff0000000000000`.
 */
import { createHash } from 'node:crypto';
import { type FieldValue, NULL_KEY, type OrderKey, orderKeyOf } from '../query/values.ts';

export const NULL_TEXT = '0';

/**
 * An index entry must fit 2,700 bytes, so a longer key is cut to this many characters, and a hash of the whole is added.
 * Equality still holds. The order is lost only among cut keys with the same start.
 */
export const MAX_KEY_LENGTH = 160;
const LONG_KEY = new RegExp(`^.{${MAX_KEY_LENGTH}}(?=.)`, 'su');

export function keyOf(value: FieldValue): string {
  return encodeKey(orderKeyOf(value));
}

export function encodeKey(key: OrderKey): string {
  const text = wholeText(key);
  const start = startOfLongKey(text);
  return start ? start + createHash('sha256').update(text).digest('hex').slice(0, 32) : text;
}

/** The part of a key that kept its order, or undefined if the key was not cut. */
export function startOfLongKey(key: string): string | undefined {
  return key.length > MAX_KEY_LENGTH ? LONG_KEY.exec(key)?.[0] : undefined;
}

/** The keys of the same type as `key` are at least the first of these, and less than the second. */
export function typeBounds(key: string): [string, string] {
  return [key.charAt(0), String(Number(key.charAt(0)) + 1)];
}

function wholeText(key: OrderKey): string {
  if (key === NULL_KEY) return NULL_TEXT;
  if (typeof key === 'number') return `1${sortableHex(key)}`;
  if (typeof key === 'string') return `2${key}`;
  // Objects, arrays and booleans start with their rank, from 1 to 3.
  const text = Buffer.from(key).toString();
  return Number(text.charAt(0)) + 2 + text.slice(1);
}

/** The bits of a double sort like the number once the sign bit is flipped, and for a negative number all the others. */
function sortableHex(number: number): string {
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleBE(number === 0 ? 0 : number);
  for (const [at, byte] of bytes.entries()) bytes[at] = number < 0 ? ~byte : at === 0 ? byte | 0x80 : byte;
  return bytes.toString('hex');
}
