import MarkdownIt from 'markdown-it';

/** CommonMark with tables and strikethrough. */
export const markdown = new MarkdownIt({ html: true });
// Addresses stay as they were written. They are never given to the browser.
markdown.normalizeLink = (address) => address;
