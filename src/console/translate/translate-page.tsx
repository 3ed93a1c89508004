import { Languages } from 'lucide-preact';
import type { VNode } from 'preact';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { useLoad } from '../lib/use-load.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import type { State } from '../ui/state.tsx';
import { type Pair, readPair } from './pair.ts';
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
  const load = useLoad<Pair>((last) => readPair(workspace, id, locale, last), [id, locale], 2000);
  return (
    <Loaded load={load}>
      {(pair) =>
        pair.translation ? (
          <SideBySide
            key={pair.translation._doc}
            pair={pair}
            translation={pair.translation}
            locale={locale}
            load={load}
          />
        ) : (
          <>
            <PairHeader pair={pair} />
            <Problems pair={pair} onRetry={load.reload} />
            <Empty icon={Languages} title={`No ${languageName(locale)} translation yet`}>
              {NOT_YET[pair.status?.state ?? 'missing']}
            </Empty>
          </>
        )
      }
    </Loaded>
  );
}
