import { useQuery } from '@tanstack/preact-query';
import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { User } from '../../shared/replies/access.ts';
import type { List } from '../../shared/replies/common.ts';
import { api } from '../api/client.ts';
import { getQuery, invalidate } from '../api/queries.ts';
import { reloadWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { ActorCells, COLUMNS, NAME, rightsFields } from './actor.tsx';
import { RowActions } from './row-actions.tsx';

export function Users(): VNode {
  const [skip, setSkip] = useState(0);
  const query = useQuery(getQuery<List<User>>('/users', { skip, limit: PAGE_ROWS }));
  const [editing, setEditing] = useState<User | 'new'>();
  const user = editing === 'new' ? undefined : editing;
  const password = {
    type: 'string',
    writeOnly: true,
    required: !user,
    title: user ? 'New password' : 'Password',
    description: 'At least 8 characters.',
  };
  const schema = (value: JsonObject): JsonObject => ({
    properties: { ...(!user && NAME), ...rightsFields(value), password },
  });

  async function save(value: JsonObject): Promise<void> {
    await (user ? api.put(path`/users/${user.name}`, { locales: [], ...value }) : api.post('/users', value));
    await Promise.all([invalidate('/users'), reloadWorkspace()]);
  }

  return (
    <Card
      title="Users"
      hint="People who sign in here."
      actions={
        <Button kind="primary" icon={Plus} onClick={() => setEditing('new')}>
          Add a user
        </Button>
      }
    >
      <Loaded query={query}>
        {(list) => (
          <PagedTable list={list} columns={COLUMNS} onSkip={setSkip}>
            {(row) => (
              <tr key={row.name}>
                <ActorCells {...row} />
                <RowActions
                  name={row.name}
                  onEdit={() => setEditing(row)}
                  onDelete={() => api.delete(path`/users/${row.name}`).then(() => invalidate('/users'))}
                >
                  They are signed out at once. What they wrote stays.
                </RowActions>
              </tr>
            )}
          </PagedTable>
        )}
      </Loaded>
      {editing && (
        <FormDialog
          title={user ? `Edit ${user.name}` : 'Add a user'}
          verb="Save"
          schema={schema}
          initial={user ?? { role: 'editor' }}
          onSave={save}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Card>
  );
}
