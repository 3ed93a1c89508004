import MarkdownIt from 'markdown-it';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { HtmlView } from './html-view.tsx';

const markdown = new MarkdownIt({ html: true });

export function MarkdownView({ source }: { source: string }): VNode {
  return <HtmlView source={useMemo(() => markdown.render(source), [source])} />;
}
