import { useQuery } from '@tanstack/preact-query';
import { Languages } from 'lucide-preact';
import type { VNode } from 'preact';
import { polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { Empty, Loaded, lazy } from '../ui/loaded.tsx';
import type { State } from '../ui/state.tsx';
import { cachedPair, readPair, type TranslationPair } from './pair.ts';
import { PairHeader } from './pair-header.tsx';
import { Problems } from './problems.tsx';

const Workbench = lazy('workbench', async () => (await import('./workbench.tsx')).Workbench);

const NOT_YET: Partial<Record<State, string>> = {
  pending: 'It is on its way, and will appear here.',
  failed: 'It will appear here once the problem above is mended.',
  missing: 'The next save of the original, or a bulk run, makes one if auto-translate covers this language.',
};

export function TranslatePage({ id, locale }: { id: string; locale: string }): VNode {
  const workspace = useWorkspace();
  const { queryKey, reload } = cachedPair(workspace, id, locale);
  const query = useQuery(polledQuery<TranslationPair>(queryKey, 2000, (last) => readPair(workspace, id, locale, last)));
  return (
    <Loaded query={query}>
      {(pair) =>
        pair.translation ? (
          <Workbench key={pair.translation._doc} pair={pair} translation={pair.translation} locale={locale} />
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
