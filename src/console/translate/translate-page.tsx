import { useQuery } from '@tanstack/preact-query';
import { Languages } from 'lucide-preact';
import type { VNode } from 'preact';
import { invalidate, polledQuery, setCached } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import type { State } from '../ui/state.tsx';
import { readPair, type TranslationPair } from './pair.ts';
import { PairHeader } from './pair-header.tsx';
import { Problems } from './problems.tsx';
import { SideBySide } from './side-by-side.tsx';

const NOT_YET: Partial<Record<State, string>> = {
  pending: 'It is on its way, and will appear here.',
  failed: 'It will appear here once the problem above is mended.',
  missing: 'The next save of the original, or a bulk run, makes one if auto-translate covers this language.',
};

export function TranslatePage({ id, locale }: { id: string; locale: string }): VNode {
  const workspace = useWorkspace();
  const queryKey = [workspace.nodePath(id), 'pair', locale];
  const reload = (): Promise<void> => invalidate(...queryKey);
  const query = useQuery(polledQuery<TranslationPair>(queryKey, 2000, (last) => readPair(workspace, id, locale, last)));
  return (
    <Loaded query={query}>
      {(pair) =>
        pair.translation ? (
          <SideBySide
            key={pair.translation._doc}
            pair={pair}
            translation={pair.translation}
            locale={locale}
            show={(translation) => setCached(queryKey, { ...pair, translation })}
            reload={reload}
          />
        ) : (
          <>
            <PairHeader pair={pair} />
            <Problems pair={pair} onRetry={reload} />
            <Empty icon={Languages} title={`No ${languageName(locale)} translation yet`}>
              {NOT_YET[pair.status?.state ?? 'missing']}
            </Empty>
          </>
        )
      }
    </Loaded>
  );
}
