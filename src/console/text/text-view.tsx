import type { VNode } from 'preact';
import type { JsonValue } from '../../shared/json.ts';
import { inLanguage } from '../lib/locales.ts';
import { lazy } from '../ui/loaded.tsx';
import { formatOf, plainText } from './formats.ts';

const HtmlView = lazy('HtmlView', async () => (await import('./html-view.tsx')).HtmlView);
const MarkdownView = lazy('MarkdownView', async () => (await import('./markdown-view.tsx')).MarkdownView);

/** Shows a value of any format, read-only. */
export function TextView({
  value,
  format,
  locale,
}: {
  value: JsonValue | undefined;
  format?: JsonValue;
  locale?: string;
}): VNode {
  const shown = formatOf(value, format);
  const isMarkup = typeof value === 'string' && shown !== 'text';
  const View = shown === 'html' ? HtmlView : MarkdownView;
  return (
    <div class={isMarkup ? 'prose' : 'text'} {...inLanguage(locale)}>
      {isMarkup ? <View source={value} /> : plainText(value, shown)}
    </div>
  );
}
