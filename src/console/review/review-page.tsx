import { useInfiniteQuery, useQuery } from '@tanstack/preact-query';
import { CheckCheck, Languages, TriangleAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Coverage, QueuePage, QueueRow, QueueView } from '../../shared/replies/translation.ts';
import { titleOf } from '../api/nodes.ts';
import { getQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { useObservable } from '../lib/observable.ts';
import { redirect, route } from '../lib/route.ts';
import { count, number } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Select } from '../ui/inputs.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { PageHeader, Tabs } from '../ui/page.tsx';
import { StateBadge } from '../ui/state.tsx';
import { Table } from '../ui/table.tsx';
import { currentView, QUEUE_VIEWS, queueAddress, readQueue, workbenchAddress } from './queue.ts';

/** The translations that wait for a person, in one of the user's languages. */
export function ReviewPage(): VNode {
  const workspace = useWorkspace();
  const asked = useObservable(route).params.locale;
  const view = currentView();
  // A master can ask for locales that the project does not list.
  const { data: coverage } = useQuery(getQuery<Coverage>(`${workspace.branchPath}/i18n/coverage`));
  const known = [
    ...workspace.project.locales,
    ...(coverage?.locales.map((it) => it.locale) ?? []),
    ...(workspace.user.locales ?? []),
  ];
  const locales = [...new Set([...known.filter((it) => workspace.mayTranslate(it)), ...(asked ? [asked] : [])])];
  const locale = asked ?? locales[0];
  return (
    <>
      <PageHeader title="Review">
        {locale && (
          <Select
            label="Language"
            value={locale}
            options={locales.map((it) => [it, languageName(it)])}
            onChange={(next) => redirect(queueAddress(next, view))}
          />
        )}
      </PageHeader>
      {locale ? (
        <>
          <Tabs
            label="Queue"
            tabs={Object.entries(QUEUE_VIEWS).map(([name, label]) => ({
              href: queueAddress(locale, name as QueueView),
              label,
              isCurrent: name === view,
            }))}
          />
          <Queue key={locale + view} locale={locale} view={view} />
        </>
      ) : (
        coverage && <Empty icon={Languages} title="Nothing is translated yet" />
      )}
    </>
  );
}

function Queue({ locale, view }: { locale: string; view: QueueView }): VNode {
  const workspace = useWorkspace();
  const query = useInfiniteQuery({
    queryKey: [`${workspace.branchPath}/i18n/queue`, locale, view],
    queryFn: ({ pageParam }) => readQueue(workspace, { locale, view, after: pageParam }),
    initialPageParam: '',
    getNextPageParam: ({ next }: QueuePage) => next,
  });
  return (
    <Loaded query={query}>
      {({ pages }) => (
        <div class="card stack">
          {pages[0]?.rows.length ? (
            <Table columns={['Title', 'State', 'To review', 'Warnings']}>
              {pages
                .flatMap(({ rows }) => rows)
                .map((row) => (
                  <Row key={row.node._doc} {...row} href={workbenchAddress(String(row.node._doc), locale, view)} />
                ))}
            </Table>
          ) : (
            <Empty icon={CheckCheck} title={`Nothing is waiting here in ${languageName(locale)}`} />
          )}
          {query.hasNextPage && (
            <div>
              <Button busy={query.isFetching} onClick={() => query.fetchNextPage()}>
                Show more
              </Button>
            </div>
          )}
        </div>
      )}
    </Loaded>
  );
}

function Row({ node, state, wasApproved, segments, unreviewed, warnings, href }: QueueRow & { href: string }): VNode {
  return (
    <tr>
      <td class="lead">
        <a class="clamp" href={href}>
          <bdi>{titleOf(node)}</bdi>
        </a>
      </td>
      <td>
        {state === 'current' ? (
          <span class={wasApproved ? 'chip info' : 'chip'}>{QUEUE_VIEWS[wasApproved ? 'changed' : 'unreviewed']}</span>
        ) : (
          <StateBadge state={state} />
        )}
      </td>
      <td class="muted nowrap">
        {number(unreviewed)} of {count(segments, 'sentence')}
      </td>
      <td>
        {warnings > 0 && (
          <span class="chip warn">
            <TriangleAlert size={12} />
            {count(warnings, 'warning')}
          </span>
        )}
      </td>
    </tr>
  );
}
