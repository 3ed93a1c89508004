import type { Dialect, Part } from '../core/parts.ts';
import { isBlock } from '../html/elements.ts';
import { hugWords, mendFlanks } from './emphasis.ts';
import { ESCAPED, escapeParts } from './escape.ts';
import { type InlineContext, readInline } from './inline.ts';
import { maskMarkdown } from './mask.ts';

/** The dialects of one document: of a paragraph, and of text that does not start its line. */
export function markdownDialects(
  labels: ReadonlySet<string>,
  mdx: boolean,
): { block: Dialect; inline: Dialect; context: InlineContext } {
  const dialect = (startsLine: boolean): Dialect => ({
    escapes: ESCAPED,
    write(parts, source) {
      const text = mendFlanks(escapeParts(hugWords(parts), startsLine)).join('');
      if (source.every((part) => part.kind === 'text' && !/[*_~`[<]/.test(part.raw))) return text;
      // Markup interacts in more ways than rules foresee, so what was written is read again.
      const sound = markupOf(readInline(text, maskMarkdown(text, mdx), context)) === markupOf(source);
      return sound && (!startsLine || htmlBlocks(text) <= htmlBlocks(source.map((part) => part.raw).join('')))
        ? text
        : undefined;
    },
  });
  const inline = dialect(false);
  const context = { labels, alt: inline };
  return { block: dialect(true), inline, context };
}

/** The markup among the parts, in a form that can be compared. Placeholders, which have a text, are checked elsewhere. */
function markupOf(parts: readonly Part[]): string {
  const markup = parts.filter(({ kind, text }) => kind !== 'text' && kind !== 'break' && text === '');
  return markup
    .map(({ kind, name = '' }) => kind + name.replaceAll('_', '*'))
    .sort()
    .join();
}

/** How many lines start with a tag or comment that would turn the rest of the paragraph into raw HTML. */
function htmlBlocks(text: string): number {
  const starts = [...text.matchAll(/^[ \t>]{0,200}<\/?([!?]|[\w-]+)/gm)];
  return starts.filter(([, name = '']) => /^[!?]|^(?:link|track|source)$/i.test(name) || isBlock(name.toLowerCase()))
    .length;
}
