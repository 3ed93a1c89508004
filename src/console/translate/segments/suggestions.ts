import { useQuery } from '@tanstack/preact-query';
import type { List } from '../../../shared/replies/common.ts';
import type { FuzzyMatch } from '../../../shared/replies/services.ts';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { api } from '../../api/client.ts';
import { useWorkspace } from '../../api/workspace.ts';
import { useWorkbench } from './context.ts';
import { shownTarget } from './review.ts';
import { fitTokens } from './tokens.ts';

const MAX_SUGGESTIONS = 4;

/** A wording that can replace the translation. `source` is the sentence that it was written for. */
export type Suggestion = { source: string; target: string; origin: string; score?: number };

/** What a person had written for a segment's earlier source, and then its memory matches, each wording once. */
export function useSuggestions(row: SegmentRow): Suggestion[] {
  const { source, previous, approved } = row;
  const {
    languages: { from, to },
    drafts,
    exists,
  } = useWorkbench();
  const address = `${useWorkspace().projectPath}/memory/matches`;
  const { data } = useQuery({
    queryKey: [address, source, from, to],
    queryFn: () => api.post<List<FuzzyMatch>>(address, { from, to, source }),
    enabled: from !== undefined,
  });
  const matches = (data?.rows ?? []).map((it) => ({
    ...it,
    origin: it.origin === 'approved' ? `Approved by ${it.by}` : 'Machine, from memory',
  }));
  const earlier = previous && !approved ? [{ ...previous, origin: 'Earlier wording' }] : [];
  const unsaved = [...drafts.drafts]
    .filter(([id, { path }]) => path === row.path && !exists(id))
    .map(([, draft]) => ({ ...draft, origin: 'Your unsaved wording' }));
  return [...unsaved, ...earlier, ...matches]
    .map((it) => ({ ...it, target: fitTokens(source, it.target) }))
    .filter(({ target }, at, all) => target !== shownTarget(row) && all.findIndex((it) => it.target === target) === at)
    .slice(0, MAX_SUGGESTIONS);
}
