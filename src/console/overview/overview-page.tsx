import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { Coverage } from '../../shared/replies/translation.ts';
import { api } from '../api/client.ts';
import { polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { PageHeader } from '../ui/page.tsx';
import { CoverageCard } from './coverage.tsx';
import { QueueCard } from './queue.tsx';
import { RunsCard } from './runs.tsx';
import { UsageCard } from './usage.tsx';
import { XliffCard } from './xliff.tsx';

export function OverviewPage(): VNode {
  const workspace = useWorkspace();
  const address = `${workspace.branchPath}/i18n/coverage`;
  const coverage = useQuery(polledQuery([address], 3000, () => api.get<Coverage>(address)));
  const locales = coverage.data?.locales.map(({ locale }) => locale) ?? [];
  const xliff = <XliffCard locales={locales.filter((locale) => workspace.mayTranslate(locale))} />;
  const isEditor = workspace.can('editor');
  return (
    <>
      <PageHeader title="Overview" />
      <CoverageCard query={coverage} />
      {isEditor && !workspace.user.projects && <UsageCard />}
      <div class="halves">
        <div class="stack">
          <RunsCard />
          {isEditor && xliff}
        </div>
        {isEditor ? <QueueCard /> : xliff}
      </div>
    </>
  );
}
