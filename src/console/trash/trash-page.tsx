import { useQuery } from '@tanstack/preact-query';
import { Trash2, Undo2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { TrashRow } from '../../shared/replies/trash.ts';
import { api } from '../api/client.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { useAction } from '../lib/use-action.ts';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { PageHeader } from '../ui/page.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { restore } from './restore.ts';
import { takenAlong } from './summary.ts';

export function TrashPage(): VNode {
  const workspace = useWorkspace();
  const [skip, setSkip] = useState(0);
  const action = useAction();
  const query = useQuery({
    queryKey: [workspace.branchPath, 'trash', skip],
    queryFn: () => api.get<List<TrashRow>>(`${workspace.branchPath}/trash`, { skip, limit: PAGE_ROWS }),
  });
  const isDefinition = ({ _type }: TrashRow): boolean => _type.startsWith('d:');
  const empty = (
    <Empty icon={Trash2} title="The trash is empty">
      Whatever is deleted can be restored from here.
    </Empty>
  );

  async function bringBack(row: TrashRow): Promise<void> {
    await restore(workspace, [row._doc]);
    if (isDefinition(row)) await reloadWorkspace();
  }

  return (
    <>
      <PageHeader title="Trash" />
      <ErrorNotice error={action.error} />
      <Loaded query={query}>
        {(list) => (
          <div class="card">
            <PagedTable list={list} columns={['Title', 'Went with it', 'Deleted', '']} empty={empty} onSkip={setSkip}>
              {(row) => (
                <tr key={row._doc}>
                  <td class="lead">
                    <bdi>{row.title ?? 'Untitled'}</bdi> <span class="muted">{workspace.nameOf(row._type)}</span>
                  </td>
                  <td class="muted">{takenAlong(row, (type) => workspace.nameOf(type)).join(', ')}</td>
                  <td class="muted nowrap">
                    <Ago ms={row.deletedOn.ms} /> by {row.deletedBy}
                  </td>
                  <td class="actions">
                    {workspace.can(isDefinition(row) ? 'admin' : 'editor') && (
                      <Button
                        small
                        icon={Undo2}
                        aria-label={`Restore ${row.title ?? 'Untitled'}`}
                        onClick={() => action.run(() => bringBack(row))}
                      >
                        Restore
                      </Button>
                    )}
                  </td>
                </tr>
              )}
            </PagedTable>
          </div>
        )}
      </Loaded>
    </>
  );
}
