import { type Part, spell } from '../core/parts.ts';
import { isBlock } from '../html/elements.ts';
import { readTag, type Tag, withRest } from '../html/tags.ts';

/** A tag of HTML or JSX inside a paragraph. Its name starts with `<`, which no name of Markdown's own does. */
export function readInlineTag(raw: string, masked: string): Tag {
  const tag = readTag(raw, masked);
  const name = `<${tag.name}`;
  return isBlock(tag.name) && !tag.kept ? { ...tag, kind: 'break', name } : { ...tag, name };
}

/** Makes one part of each element that is not translated, such as `<code>`. */
export function joinKept(source: readonly (Part | Tag)[]): Part[] {
  const parts: Part[] = [];
  const open: { name: string | undefined; at: number; kept: boolean }[] = [];
  for (const part of source) {
    const kept = 'kept' in part && part.kept === true && !/\/>$|^<img/i.test(part.raw);
    const start = open.at(-1);
    if (kept || (part.kind === 'open' && part.name === start?.name))
      open.push({ name: part.name, at: parts.length, kept: kept && !start });
    parts.push(part);
    if (!start || part.name !== start.name || !part.raw.startsWith('</') || !open.pop()?.kept) continue;
    const [tag, ...rest] = parts.splice(start.at);
    if (tag) parts.push(withRest(tag, spell(rest)));
  }
  return parts;
}
