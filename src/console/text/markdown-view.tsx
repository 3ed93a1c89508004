import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { HtmlView } from './html-view.tsx';
import { markdown } from './markdown/parser.ts';

export function MarkdownView({ source }: { source: string }): VNode {
  return <HtmlView source={useMemo(() => markdown.render(source), [source])} />;
}
