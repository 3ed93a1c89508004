// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to escape
const UNSAFE = /[\x00\x01\uffff\p{Surrogate}]/gu;
/** A quick test, which every id passes through. */
const MAY_BE_UNSAFE = /[^ -\ud7ff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these mark an escape
const ESCAPED = /[\x01\uffff]([0-9a-f]{4})/g;

/**
 * Escapes what the databases cannot store: NUL, which SQL text cannot hold, and lone surrogates, which UTF-8 cannot
 * encode. Each becomes a marker (U+0001 or U+FFFF, themselves escaped) and four hex digits. Escaping preserves the sort
 * order of well-formed text.
 */
export function escapeText(text: string): string {
  if (!MAY_BE_UNSAFE.test(text)) return text;
  return text.replace(UNSAFE, (unit) => (unit < ' ' ? '\x01' : '\uffff') + hexOf(unit));
}

export function unescapeText(text: string): string {
  return text.replace(ESCAPED, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Four hex digits for one UTF-16 unit. */
export function hexOf(unit: string): string {
  return unit.charCodeAt(0).toString(16).padStart(4, '0');
}

/** Orders by code point, as the databases do. JavaScript's `<` orders by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
