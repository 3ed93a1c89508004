import { useQuery } from '@tanstack/preact-query';
import { KeyRound, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { Invitation, User } from '../../shared/replies/access.ts';
import type { List } from '../../shared/replies/common.ts';
import { api } from '../api/client.ts';
import { getQuery, invalidate } from '../api/queries.ts';
import { reloadWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { dateAndTime } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { Secret } from '../ui/secret.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { ActorCells, COLUMNS, RightsDialog } from './actor.tsx';
import { RowActions } from './row-actions.tsx';

export function Users(): VNode {
  const [skip, setSkip] = useState(0);
  const query = useQuery(getQuery<List<User>>('/users', { skip, limit: PAGE_ROWS }));
  const [editing, setEditing] = useState<User | 'new'>();
  const user = editing === 'new' ? undefined : editing;
  const [invitation, setInvitation] = useState<Invitation>();
  const action = useAction();

  async function save(value: JsonObject): Promise<void> {
    if (user) await api.put(path`/users/${user.name}`, value);
    else setInvitation(await api.post<Invitation>('/invitations', value));
    await Promise.all([invalidate('/users'), reloadWorkspace()]);
  }

  async function inviteAgain(name: string): Promise<void> {
    setInvitation(await api.post<Invitation>(path`/users/${name}/invitation`));
    await invalidate('/users');
  }

  return (
    <Card
      title="Users"
      hint="People who sign in here."
      actions={
        <Button kind="primary" icon={Plus} onClick={() => setEditing('new')}>
          Invite someone
        </Button>
      }
    >
      <ErrorNotice error={action.error} />
      {invitation && (
        <Secret text={new URL(path`#/invitation/${invitation.name}/${invitation.code}`, location.href).href}>
          Send this link to {invitation.name}. It works once, until{' '}
          {dateAndTime(new Date(invitation.expiresAt).toISOString())}, and is not shown again.
        </Secret>
      )}
      <Loaded query={query}>
        {(list) => (
          <PagedTable list={list} columns={COLUMNS} onSkip={setSkip}>
            {(row) => (
              <tr key={row.name}>
                <ActorCells {...row} />
                <RowActions
                  name={row.name}
                  more={
                    <Button
                      small
                      icon={KeyRound}
                      label={`New password link for ${row.name}`}
                      onClick={() => action.run(() => inviteAgain(row.name))}
                    />
                  }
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
        <RightsDialog
          title={user ? `Edit ${user.name}` : 'Invite someone'}
          verb={user ? 'Save' : 'Make a link'}
          initial={user ?? { role: 'editor' }}
          onSave={save}
          onClose={() => setEditing(undefined)}
        >
          {!user && <p class="muted">You get a link to send them, with which they choose their own password.</p>}
        </RightsDialog>
      )}
    </Card>
  );
}
