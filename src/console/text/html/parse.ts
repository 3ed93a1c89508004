import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import { INLINE_TAGS } from './elements.ts';

const SELF_CLOSED = /<([a-z]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*\s*)\/>/g;
const SELF_CLOSED_BLOCK = /^(div|iframe|script|textarea)$/;

/** Parses a fragment, with the position of each node in the source. */
export function parseHtml(source: string): Html.ChildNode[] {
  return parseFragment(source, { sourceCodeLocationInfo: true }).childNodes;
}

/**
 * Makes XHTML fit for an HTML parser, which takes `<a id="x"/>` for a start tag and wraps what follows in it. Each such
 * tag becomes a `<br>` with the same attributes and length, so positions in the result hold for the source.
 */
export function maskSelfClosed(source: string): string {
  return source.replace(SELF_CLOSED, (tag, name: string, attributes: string) =>
    INLINE_TAGS.has(name) || SELF_CLOSED_BLOCK.test(name) ? `${`<br${attributes}`.padEnd(tag.length - 1)}>` : tag,
  );
}
