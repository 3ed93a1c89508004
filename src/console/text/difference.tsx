import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { JsonValue } from '../../shared/json.ts';
import { inLanguage } from '../lib/locales.ts';
import { abridge, compare } from './compare.ts';
import { formatOf, plainText } from './formats.ts';

type Props = {
  before: JsonValue | undefined;
  after: JsonValue | undefined;
  locale?: string;
  /** Leaves out the text that is far from any change. */
  brief?: boolean;
};

/** A word-by-word diff. If only the markup changed, it compares the markup instead. */
export function Difference({ before, after, locale, brief }: Props): VNode {
  const parts = useMemo(() => {
    const [from, to] = [shownText(before), shownText(after)];
    const all = from === to ? compare(plainText(before, 'text'), plainText(after, 'text')) : compare(from, to);
    return brief ? abridge(all) : all;
  }, [before, after, brief]);
  return (
    <div class="text difference" {...inLanguage(locale)}>
      {parts.map(({ added, removed, isOmission, text }, at) => {
        const Tag = added ? 'ins' : removed ? 'del' : 'span';
        return (
          <Tag key={at} class={isOmission ? 'omission' : undefined}>
            {text}
          </Tag>
        );
      })}
    </div>
  );
}

/** A value's words, with each image in HTML named by its alt text. */
function shownText(value: JsonValue | undefined): string {
  if (typeof value !== 'string' || formatOf(value) !== 'html') return plainText(value);
  const named = value.replace(
    /<img\b[^<>]*>/gi,
    (tag) => `[Image${/\salt="([^"]+)"/.exec(tag)?.[1]?.replace(/^/, ': ') ?? ''}]`,
  );
  return plainText(named.replace(/<\/t[dh]>\s*/gi, '\t'), 'html').replace(/\n\s+/g, '\n');
}
