const tags = (names: string): Set<string> => new Set(names.split(' '));

/** The elements that the console draws, always without their attributes. */
export const INLINE_TAGS = tags('a abbr b bdi cite code del em i ins kbd mark q s small span strong sub sup time u');
export const TEXT_BLOCK_TAGS = tags('p h1 h2 h3 h4 h5 h6');
export const BOX_TAGS = tags(
  'article aside blockquote caption dd div dl dt figcaption figure footer header li ol section table tbody td tfoot th thead tr ul',
);

/** Landmarks of the content are no landmarks of the console. */
export function drawnAs(tag: string): string {
  return /^(article|aside|footer|header|section)$/.test(tag) ? 'div' : tag;
}
