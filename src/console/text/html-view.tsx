import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import { type ComponentChild, h, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { BOX_TAGS, drawnAs, INLINE_TAGS, TEXT_BLOCK_TAGS } from './html-tags.ts';

const UNSEEN = /^(script|style|template|noscript|title|iframe|object|svg)$/;

/** Draws HTML from a list of harmless elements. No attribute is passed on, so nothing runs, loads or leads away. */
export function HtmlView({ source }: { source: string }): VNode {
  return useMemo(() => <>{parseFragment(source).childNodes.map(draw)}</>, [source]);
}

function draw(node: Html.ChildNode): ComponentChild {
  if ('value' in node) return node.value;
  if (!('tagName' in node) || UNSEEN.test(node.tagName)) return null;
  const tag = node.tagName;
  const attribute = (name: string): string | undefined => node.attrs.find((it) => it.name === name)?.value;
  if (tag === 'br' || tag === 'hr') return h(tag, null);
  if (tag === 'img') return <span class="kept">{attribute('alt') ? `Image: ${attribute('alt')}` : 'Image'}</span>;
  const children = node.childNodes.map(draw);
  if (tag === 'a')
    return (
      <span class="link" title={attribute('href')}>
        {children}
      </span>
    );
  const isDrawn = tag === 'pre' || [INLINE_TAGS, TEXT_BLOCK_TAGS, BOX_TAGS].some((known) => known.has(tag));
  return isDrawn ? h(drawnAs(tag), null, children) : children;
}
