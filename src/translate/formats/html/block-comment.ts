import { parseJsonText } from '../../../shared/detect-format.ts';
import type { Path } from '../../../shared/json.ts';
import { type Chunk, markupPart, type Part } from '../core/parts.ts';
import { isTextProperty } from '../prose/copy-reason.ts';
import { readJsonText } from '../structured/json.ts';

const BLOCK_COMMENT = /^(<!--\s+wp:[\w/-]+\s+)(\{[\s\S]*\})(\s+\/?-->)$/;

/** WordPress escapes these in a block's attributes, so that they cannot end the comment or read as markup. */
function escapeJson(json: string): string {
  const toEscape = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`;
  return json.replace(/\\\\|\\"|[<>&]|-(?=-)|(?<=-)-/g, (found) => toEscape(found.slice(-1)));
}

/**
 * Parses a comment. That of a WordPress block holds the block's attributes as JSON, in which the text is HTML; any
 * other is copied.
 */
export function readComment(
  raw: string,
  readHtml: (html: string) => Chunk[],
  textKeys: readonly string[] | undefined,
): Part {
  const comment = markupPart('mark', raw);
  const [, start = '', json = '', end = ''] = BLOCK_COMMENT.exec(raw) ?? [];
  const attributes = parseJsonText(json);
  if (attributes === undefined) return comment;
  function readString(text: string, path: Path): Chunk[] | undefined {
    const key = String(path.findLast((step) => typeof step === 'string'));
    // `_title` names the field of Advanced Custom Fields that `title` belongs to. Styles and bindings are settings.
    const isSetting = key.startsWith('_') || path[0] === 'style' || path[0] === 'metadata';
    return !isSetting && isTextProperty(key, text, textKeys) ? readHtml(text) : undefined;
  }
  const chunks = readJsonText(json, attributes, { readString, escapeJson });
  return chunks.length > 1 ? { ...comment, inner: [start, ...chunks, end] } : comment;
}
