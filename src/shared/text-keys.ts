/** The words of a list, as a set. */
export const wordSet = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

/** A key names text for readers when it ends in one of these words, as `buttonText` and `data-caption` do. */
const LAST_WORDS = wordSet(`abstract alt alternative answer blurb caption description desc details excerpt headline
  heading hint intro label lead legend message placeholder question quote subheading subline subtitle summary tagline
  teaser text title tooltip`);
/** The same, for keys that are written as one word, such as `linktitle`. */
const ENDINGS =
  /(?:title|description|summary|excerpt|caption|heading|headline|tagline|teaser|label)$|^(?:image|cover)alt$/;
/** First words that make a key a switch or a style, as in `showLabel` and `hide_title`. */
const SWITCHES = wordSet('show hide is has use enable disable display align');

/** The lower-case words of a key in any style: `blockType`, `block_type` and `block-type` give `block`, `type`. */
export function wordsOf(key: string): string[] {
  return key
    .split(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z])(?=\d)|[^\p{L}\d]+/u)
    .filter((word) => /\p{L}/u.test(word))
    .map((word) => word.toLowerCase());
}

/** Whether the user has named this key in `textKeys`. Letter case does not count, as it does not in HTML. */
export function isNamed(key: string, textKeys: readonly string[] = []): boolean {
  return textKeys.some((name) => name.toLowerCase() === key.toLowerCase());
}

/** Whether a key, attribute or property holds text for readers, by its name or because it is among `textKeys`. */
export function isTextKey(key: string, textKeys?: readonly string[]): boolean {
  if (isNamed(key, textKeys)) return true;
  const words = wordsOf(key);
  const last = words.at(-1) ?? '';
  return (LAST_WORDS.has(last) || ENDINGS.test(last)) && !(words.length > 1 && SWITCHES.has(words[0] ?? ''));
}
