import MarkdownIt from 'markdown-it';

/** CommonMark with tables and strikethrough. */
export const markdown = new MarkdownIt({ html: true });
// Addresses stay as they were written. They are never given to the browser.
markdown.normalizeLink = (address) => address;
// Escapes and entities stay tokens of their own, so that the editor can keep their spelling.
markdown.core.ruler.disable('text_join');
markdown.renderer.rules.text_special = (tokens, at) => markdown.utils.escapeHtml(tokens[at]?.content ?? '');
