import { type Part, type Serializer, textPart } from '../core/parts.ts';
import { isBlock } from '../html/elements.ts';
import { fixFlanking, tightenEmphasis } from './emphasis.ts';
import { ESCAPED, escapeParts } from './escape.ts';
import { type InlineContext, readInline } from './inline.ts';
import { maskMarkdown } from './mask.ts';

/**
 * The serializers for one document: `block` for paragraphs, `inline` for text that does not start a line, and `line` for
 * such text that must not end one either.
 */
export function markdownSerializers(
  labels: ReadonlySet<string>,
  mdx: boolean,
  textKeys: InlineContext['textKeys'],
): { block: Serializer; inline: Serializer; line: Serializer; context: InlineContext } {
  const serializer = (startsLine: boolean): Serializer => ({
    escapes: ESCAPED,
    write(parts, source) {
      const text = fixFlanking(escapeParts(tightenEmphasis(parts), startsLine)).join('');
      if (source.every((part) => part.kind === 'text' && !/[*_~`[<]/.test(part.raw))) return text;
      // Escaping rules cannot foresee every interaction, so parse the output and check that it has the source's markup.
      const isIntact = markupOf(readInline(text, maskMarkdown(text, mdx), context)) === markupOf(source);
      return isIntact && (!startsLine || htmlBlocks(text) <= htmlBlocks(source.map((part) => part.raw).join('')))
        ? text
        : undefined;
    },
  });
  const inline = serializer(false);
  const context = { labels, alt: inline, textKeys };
  const line: Serializer = { ...inline, write: (parts, source) => inline.write(onOneLine(parts), onOneLine(source)) };
  return { block: serializer(true), inline, line, context };
}

/** Turns line ends into spaces. A merge may bring them from a paragraph, and they would end a cell or a heading. */
function onOneLine(parts: readonly Part[]): Part[] {
  return parts.map((part) => {
    if (part.isTranslated || !/[\r\n]/.test(part.raw)) return part;
    const isLineEnd = /^[\s\\>]+$/.test(part.raw);
    return isLineEnd ? textPart(' ') : { ...part, raw: part.raw.replace(/[\r\n]\s*/g, ' ') };
  });
}

/** The parts' markup as a sorted string for comparison. Placeholders are left out, as `readReply` checks them. */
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
