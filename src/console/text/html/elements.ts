const tags = (names: string): Set<string> => new Set(names.split(' '));

/** The HTML elements that the console renders, always without their attributes. */
export const INLINE_TAGS = tags('a abbr b bdi cite code del em i ins kbd mark q s small span strong sub sup time u');
export const TEXT_BLOCK_TAGS = tags('p h1 h2 h3 h4 h5 h6');
export const BOX_TAGS = tags(
  'article aside blockquote caption dd div dl dt figcaption figure footer header li ol section table tbody td tfoot th thead tr ul',
);

/**
 * The tag to render. Landmark elements become `div`, so that screen readers do not take them for parts of the console.
 */
export function renderedTag(tag: string): string {
  return /^(article|aside|footer|header|section)$/.test(tag) ? 'div' : tag;
}
