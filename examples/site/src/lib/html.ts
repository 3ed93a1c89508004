import sanitize from 'sanitize-html';
import type { Cms } from './cms.ts';

/**
 * Dragoman stores HTML as editors write it, so scripts are removed here, as are `node:` links, which lead to nothing
 * that is published. Its images and files get their full address.
 */
export function safeHtml(html: string, cms: Cms): string {
  const absolute = (url: string): string => (/^\/delivery\/.*\/attachments\//.test(url) ? cms.fileUrl({ url }) : url);
  return sanitize(html, {
    allowedTags: [...sanitize.defaults.allowedTags, 'img'],
    transformTags: {
      a: (tagName, attribs) => ({
        tagName,
        attribs: { ...attribs, ...(attribs.href && { href: absolute(attribs.href) }) },
      }),
      img: (tagName, { src = '', ...others }) => ({
        tagName,
        attribs: { ...others, src: absolute(src), loading: 'lazy' },
      }),
    },
  });
}
