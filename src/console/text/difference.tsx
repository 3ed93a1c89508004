import { diffArrays } from 'diff';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { JsonValue } from '../../shared/json.ts';
import { inLanguage } from '../lib/locales.ts';
import { plainText } from './formats.ts';

const TIME_LIMIT_MS = 200;
const WORDS = new Intl.Segmenter(undefined, { granularity: 'word' });

type Props = { before: JsonValue | undefined; after: JsonValue | undefined; locale?: string };

/** A word-by-word diff. If only the markup changed, it compares the markup instead. */
export function Difference({ before, after, locale }: Props): VNode {
  const hasSameWords = plainText(before) === plainText(after);
  const [from = '', to = ''] = [before, after].map((value) => plainText(value, hasSameWords ? 'text' : undefined));
  const changes = useMemo(() => compare(from, to), [from, to]);
  return (
    <div class="text difference" {...inLanguage(locale)}>
      {changes.map(({ added, removed, value }, at) => {
        const text = value.join('');
        return added ? <ins key={at}>{text}</ins> : removed ? <del key={at}>{text}</del> : text;
      })}
    </div>
  );
}

function compare(from: string, to: string): { added?: boolean; removed?: boolean; value: string[] }[] {
  const words = (text: string): string[] => Array.from(WORDS.segment(text), ({ segment }) => segment);
  const whole = [
    { removed: true, value: [from] },
    { added: true, value: [to] },
  ];
  return diffArrays(words(from), words(to), { timeout: TIME_LIMIT_MS }) ?? whole;
}
