import Slugger from 'github-slugger';
import type { Part } from '../core/parts.ts';
import { CODE } from './mask.ts';

const LINK_START = /\]\(<?#|\]:[ \t]*<?#|href=["']#/;
const IN_PAGE_LINK = new RegExp(`${CODE.source}|(?<start>${LINK_START.source})(?<slug>[^\\s)>"']+)`, 'gm');

/**
 * Updates in-page links (`#install`) to the anchors of the translated headings. `before` holds the source's headings;
 * `after` parses the translation's, and is called only if there is such a link.
 */
export function relink(text: string, before: readonly Part[][], after: () => Part[][]): string {
  if (before.length === 0 || !LINK_START.test(text)) return text;
  const [old, current] = [slugsOf(before), slugsOf(after())];
  if (old.length !== current.length) return text;
  const moved = new Map(old.map((slug, at) => [slug, current[at]]));
  let [result, at] = ['', 0];
  for (const { 0: found, index, groups: { start, slug } = {} } of text.matchAll(IN_PAGE_LINK)) {
    const name = slug && decode(slug).toLowerCase();
    const target = name && moved.get(name);
    if (!target || target === name) continue;
    result += text.slice(at, index) + start + target;
    at = index + found.length;
  }
  return result + text.slice(at);
}

/** The anchor of each heading, as GitHub generates it. Undefined for a heading with an explicit `{#id}`. */
function slugsOf(headings: readonly Part[][]): (string | undefined)[] {
  const slugger = new Slugger();
  const shown = ({ name, raw, text }: Part): string =>
    name === 'InlineCode' ? raw.replace(/^`+ ?| ?`+(?:\{.*\})?$/g, '') : text;
  return headings.map((parts) =>
    parts.some(({ raw }) => /^\\?\{:? ?#/.test(raw)) ? undefined : slugger.slug(parts.map(shown).join('').trim()),
  );
}

function decode(slug: string): string {
  try {
    return decodeURIComponent(slug);
  } catch {
    return slug;
  }
}
