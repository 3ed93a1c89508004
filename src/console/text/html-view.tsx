import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import { type ComponentChild, h, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useWorkspace } from '../api/workspace.ts';
import { BOX_TAGS, INLINE_TAGS, renderedTag, TEXT_BLOCK_TAGS } from './html/elements.ts';
import { InlineImage } from './inline-image.tsx';

const HIDDEN_TAGS = /^(script|style|template|noscript|title|iframe|object|svg)$/;

/**
 * Renders HTML through an allow-list of elements. All attributes are dropped, so nothing can run or navigate, and only
 * the project's own images load.
 */
export function HtmlView({ source }: { source: string }): VNode {
  return useMemo(() => <>{parseFragment(source).childNodes.map(renderNode)}</>, [source]);
}

function renderNode(node: Html.ChildNode): ComponentChild {
  if ('value' in node) return node.value;
  if (!('tagName' in node) || HIDDEN_TAGS.test(node.tagName)) return null;
  const tag = node.tagName;
  const attribute = (name: string): string | undefined => node.attrs.find((it) => it.name === name)?.value;
  if (tag === 'br' || tag === 'hr') return h(tag, null);
  if (tag === 'img') return <ViewedImage src={attribute('src')} alt={attribute('alt')} />;
  const children = node.childNodes.map(renderNode);
  if (tag === 'a')
    return (
      <span class="link" title={attribute('href')}>
        {children}
      </span>
    );
  const isAllowed = tag === 'pre' || [INLINE_TAGS, TEXT_BLOCK_TAGS, BOX_TAGS].some((known) => known.has(tag));
  return isAllowed ? h(renderedTag(tag), null, children) : children;
}

function ViewedImage(props: { src?: string; alt?: string }): VNode {
  return (
    <span class="image">
      <InlineImage workspace={useWorkspace()} {...props} />
    </span>
  );
}
