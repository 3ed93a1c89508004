import { useQuery } from '@tanstack/preact-query';
import { ScrollText } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { AuditRecord, ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { versionAddress } from '../api/links.ts';
import { titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { capitalize } from '../lib/wording.ts';
import { Ago } from '../ui/ago.tsx';
import { SearchBox, Select } from '../ui/inputs.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';

const ACTIONS = ['CREATE', 'UPDATE', 'TOUCH', 'APPROVE', 'DELETE', 'READ', 'QUERY'];

export function Audit(): VNode {
  const workspace = useWorkspace();
  const [view, setView] = useState({ principal: '', action: '', skip: 0 });
  const { principal, action, skip } = view;
  const query = useQuery({
    queryKey: [`${workspace.branchPath}/audit/query`, view],
    queryFn: async () => {
      const filter = { principal: principal || undefined, action: action || undefined };
      const list = await api.post<List<AuditRecord>>(`${workspace.branchPath}/audit/query`, filter, {
        params: { skip, limit: PAGE_ROWS },
      });
      const named = { _doc: { $in: list.rows.map(({ master }) => master) }, _fields: { title: 1, name: 1, _qname: 1 } };
      const { rows } = await api.post<List<ContentNode>>(`${workspace.branchPath}/nodes/query`, named);
      return { list, titles: new Map(rows.map((node) => [node._doc, titleOf(node)])) };
    },
  });
  const label = (name: string): string => capitalize(name.toLowerCase());
  return (
    <Card title="Audit log" hint="Who did what to the items that have the Auditable feature.">
      <div class="filters">
        <SearchBox
          label="User name"
          value={principal}
          onChange={(next) => setView({ ...view, principal: next, skip: 0 })}
        />
        <Select
          label="Action"
          none="Any action"
          value={action}
          options={ACTIONS.map((it) => [it, label(it)])}
          onChange={(next) => setView({ ...view, action: next, skip: 0 })}
        />
      </div>
      <Loaded query={query}>
        {({ list, titles }) => (
          <PagedTable
            list={list}
            columns={['Item', 'Action', 'By', 'When']}
            empty={
              <Empty icon={ScrollText} title={principal || action ? 'Nothing matches' : 'Nothing is recorded yet'} />
            }
            onSkip={(next) => setView({ ...view, skip: next })}
          >
            {(row) => (
              <tr key={row._doc}>
                <td class="lead">
                  {titles.has(row.master) ? (
                    <a href={row.changeset ? versionAddress(row.node, row.changeset) : path`#/content/${row.node}`}>
                      <bdi>{titles.get(row.master)}</bdi>
                    </a>
                  ) : (
                    row.qname
                  )}{' '}
                  {row.node !== row.master && row.locale && <span class="muted">{languageName(row.locale)}</span>}
                </td>
                <td>
                  {label(row.action)} <span class="muted">{row.paths?.slice(0, 5).join(', ')}</span>
                </td>
                <td>{row.feature ? workspace.nameOf(row.feature) : row.principal}</td>
                <td class="muted nowrap">
                  <Ago ms={row.time.ms} />
                </td>
              </tr>
            )}
          </PagedTable>
        )}
      </Loaded>
    </Card>
  );
}
