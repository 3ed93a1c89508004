import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { JsonValue } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { FuzzyMatch } from '../../shared/replies/services.ts';
import type { FieldRow } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { inLanguage } from '../lib/locales.ts';
import { decodeEntities, formatOf, plainText } from '../text/formats.ts';
import { Button } from '../ui/button.tsx';
import type { Languages } from './pair.ts';

const SENTENCES_LOOKED_UP = 8;
const TOKEN = /<\/?\d+\/?>/g;

type Props = { row: FieldRow; value: JsonValue | undefined; languages: Languages; onUse(text: string): void };

/** Translation memory matches for the source's sentences, except those that the translation already contains. */
export function Matches({ row, value, languages: { from, to }, onUse }: Props): VNode | null {
  const { projectPath } = useWorkspace();
  const text = plainText(row.source);
  const { data } = useQuery({
    queryKey: [`${projectPath}/memory/matches`, text, from, to],
    queryFn: async () => {
      const segments = Array.from(new Intl.Segmenter(from, { granularity: 'sentence' }).segment(text), (it) =>
        it.segment.trim(),
      );
      const sentences = from ? segments.filter((it) => /\p{L}/u.test(it)).slice(0, SENTENCES_LOOKED_UP) : [];
      const lists = await Promise.all(
        sentences.map((it) =>
          api.post<List<FuzzyMatch>>(`${projectPath}/memory/matches`, { from, to, source: toTagged(it), limit: 3 }),
        ),
      );
      const matches = lists
        .flatMap(({ rows }) => rows)
        .map((it) => ({ ...it, source: toPlain(it.source), target: toPlain(it.target) }));
      return {
        isOneSentence: sentences.length === 1,
        matches: [...new Map(matches.reverse().map((it) => [it.target, it])).values()].reverse(),
      };
    },
  });
  const said = [plainText(row.value), plainText(row.suggestion)].join('\n');
  const matches = data?.matches.filter(({ target }) => !said.includes(target)) ?? [];
  if (matches.length === 0) return null;
  const isReplaceable = data?.isOneSentence && formatOf(value, row.format) === 'text';
  return (
    <ul class="matches" aria-label="Memory matches">
      {matches.map(({ _doc, source, target, score, origin, by }) => (
        <li key={_doc} class="row nowrap">
          <span class="chip">{Math.round(score * 100)}%</span>
          <div class="grow">
            <p {...inLanguage(to)}>{target}</p>
            <p class="muted">
              <bdi>{source}</bdi> · {origin === 'approved' ? `approved by ${by}` : 'from memory'}
            </p>
          </div>
          {isReplaceable && (
            <Button small onClick={() => onUse(target)}>
              Use
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}

function toTagged(sentence: string): string {
  return sentence.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function toPlain(tagged: string): string {
  return decodeEntities(tagged.replace(TOKEN, ''));
}
