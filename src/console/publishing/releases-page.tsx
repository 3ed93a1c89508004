import { useQuery } from '@tanstack/preact-query';
import { CalendarClock, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ReleaseRow } from '../../shared/replies/publishing.ts';
import { api } from '../api/client.ts';
import { LATEST_FIRST } from '../api/nodes.ts';
import { releasesPath } from '../api/publishing.ts';
import { polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { useObservable } from '../lib/observable.ts';
import { navigate, path, redirect, route, withParams } from '../lib/route.ts';
import { capitalize, count, dateAndTime } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { PageHeader, Tabs } from '../ui/page.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { ReleaseChip } from './chips.tsx';
import { RELEASE_FORM } from './release-plan.ts';
import { releaseName, waitsInWords } from './release-wording.ts';

const PAST = ['released', 'reverted'];

export function ReleasesPage(): VNode {
  const workspace = useWorkspace();
  const { tab, skip } = useObservable(route).params;
  const [isAdding, setAdding] = useState(false);
  const isPast = tab === 'past';
  const query = useQuery(
    polledQuery([releasesPath(workspace), isPast, skip], 3000, () =>
      api.post<List<ReleaseRow>>(
        `${releasesPath(workspace)}/query`,
        { state: isPast ? { $in: PAST } : { $nin: PAST }, archived: false },
        { params: { skip, limit: PAGE_ROWS, sort: LATEST_FIRST } },
      ),
    ),
  );
  const tabs = [
    { href: '#/releases', label: 'Upcoming', isCurrent: !isPast },
    { href: '#/releases?tab=past', label: 'Past', isCurrent: isPast },
  ];
  const empty = (
    <Empty icon={CalendarClock} title={isPast ? 'No release has gone live yet' : 'No upcoming releases'}>
      A release publishes several items together: on a date, or once they are translated.
    </Empty>
  );

  async function create(plan: JsonObject): Promise<void> {
    const { _doc } = await api.post<ReleaseRow>(releasesPath(workspace), { ...plan, nodes: [] });
    navigate(path`#/releases/${_doc}`);
  }

  return (
    <>
      <PageHeader title="Releases">
        {workspace.can('editor') && (
          <Button kind="primary" icon={Plus} onClick={() => setAdding(true)}>
            New release
          </Button>
        )}
      </PageHeader>
      <Tabs label="Releases" tabs={tabs} />
      <Loaded query={query}>
        {(list) => (
          <div class="card">
            <PagedTable
              list={list}
              columns={['Name', 'Status', isPast ? 'Went live' : 'Waits for', 'Holds']}
              empty={empty}
              onSkip={(next) => redirect(withParams('#/releases', { tab, skip: next || undefined }))}
            >
              {(release) => (
                <tr key={release._doc}>
                  <td class="lead">
                    <a href={path`#/releases/${release._doc}`}>
                      <bdi>{releaseName(release)}</bdi>
                    </a>
                  </td>
                  <td>
                    <ReleaseChip release={release} />
                  </td>
                  <td class="muted">
                    {release.state === 'open'
                      ? 'Someone to schedule it'
                      : capitalize(waitsInWords(release).join('; ')) ||
                        (release.releasedDate && dateAndTime(release.releasedDate))}
                  </td>
                  <td class="muted nowrap">{count(release.nodes.length, 'item')}</td>
                </tr>
              )}
            </PagedTable>
          </div>
        )}
      </Loaded>
      {isAdding && (
        <FormDialog
          title="New release"
          verb="Create"
          schema={RELEASE_FORM}
          onSave={create}
          onClose={() => setAdding(false)}
        />
      )}
    </>
  );
}
