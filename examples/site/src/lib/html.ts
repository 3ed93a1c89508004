import sanitize from 'sanitize-html';
import type { Cms } from './cms.ts';

/** Dragoman stores HTML as editors write it, so scripts are removed here. Its images get their full address. */
export function safeHtml(html: string, cms: Cms): string {
  return sanitize(html, {
    allowedTags: [...sanitize.defaults.allowedTags, 'img'],
    transformTags: {
      img(tagName, { src = '', ...others }) {
        const address = src.startsWith('/delivery/') ? cms.fileUrl({ url: src }) : src;
        return { tagName, attribs: { ...others, src: address, loading: 'lazy' } };
      },
    },
  });
}
