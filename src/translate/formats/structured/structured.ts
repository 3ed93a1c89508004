/** The readers of strings that hold JSON or XML. Each value inside is judged by its key, and read in its own format. */
import { DragomanError } from '../../../base/errors.ts';
import { detectMarkup, detectStructure, parseJsonText } from '../../../shared/detect-format.ts';
import { isRichText } from '../../../shared/rich-text.ts';
import type { ParsedValue } from '../core/parts.ts';
import type { CutOptions } from '../format.ts';
import { readHtml } from '../html/html.ts';
import { readMarkdown, readMdx } from '../markdown/markdown.ts';
import { whyCopied } from '../prose/copy-reason.ts';
import { readRichText } from '../rich-text/rich-text.ts';
import { readText } from '../text.ts';
import { type JsonTextRules, readJsonText } from './json.ts';
import { readXmlText, tokenizeXml } from './xml.ts';

/** How often JSON or XML may stand inside a string of the other, or of itself. Deeper strings are copied. */
const MAX_NESTING = 4;

const READERS = { text: readText, html: readHtml, markdown: readMarkdown, mdx: readMdx };

export function readJson(value: string, options: CutOptions): ParsedValue {
  const root = parseJsonText(value);
  if (root === undefined) throw new DragomanError('invalid', 'The value is not a JSON object or array');
  if (!isRichText(root)) return { chunks: readJsonText(value, root, { readString: stringReader(options, 1) }) };
  const { chunks, finish = JSON.parse } = readRichText(root, options, READERS);
  return { chunks, finish: (text) => JSON.stringify(finish(text)) };
}

export function readXml(value: string, options: CutOptions): ParsedValue {
  return { chunks: readXmlText(value, stringReader(options, 1), options.textKeys) };
}

function stringReader(options: CutOptions, depth: number): JsonTextRules['readString'] {
  return (text, path) => {
    if (whyCopied(text, path, options)) return undefined;
    const structure = detectStructure(text);
    if (structure && depth === MAX_NESTING) return undefined;
    const readString = stringReader(options, depth + 1);
    if (structure === 'json') return readJsonText(text, parseJsonText(text) ?? null, { readString });
    if (structure === 'xml' && tokenizeXml(text)) return readXmlText(text, readString, options.textKeys);
    return READERS[detectMarkup(text)](text, options).chunks;
  };
}
