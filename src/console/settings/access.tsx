import { KeyRound, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api } from '../api/client.ts';
import type { List, User } from '../api/types.ts';
import { useWorkspaceReload } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import type { JsonObject } from '../lib/json.ts';
import { path } from '../lib/route.ts';
import { useLoad } from '../lib/use-load.ts';
import { capitalize, languageName } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/notice.tsx';
import { Ago, Card, PAGE_ROWS, Pager, Table } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';
import { RowActions } from './row-actions.tsx';

type Holder = User & { _doc?: string; createdAt: number; token?: string };

const COLUMNS = ['Name', 'Role', 'Created', ''];
const NAME = { name: { type: 'string', required: true } };
const ROLE = {
  required: true,
  oneOf: [
    { const: 'reader', title: 'Reader: reads content' },
    { const: 'translator', title: 'Translator: also corrects and approves translations' },
    { const: 'editor', title: 'Editor: also writes content' },
    { const: 'admin', title: 'Admin: also changes settings' },
  ],
};

function rights({ role }: JsonObject): JsonObject {
  const locales = {
    title: 'Languages',
    type: 'array',
    items: { format: 'locale' },
    description: 'All, when left empty.',
  };
  return { role: ROLE, ...(role === 'translator' && { locales }) };
}

function Cells({ name, role, locales, createdAt }: Holder): VNode {
  return (
    <>
      <td class="lead">{name}</td>
      <td>
        {capitalize(role)} <span class="muted">{locales?.map(languageName).join(', ')}</span>
      </td>
      <td class="muted">
        <Ago ms={createdAt} />
      </td>
    </>
  );
}

export function Access(): VNode {
  return (
    <>
      <Users />
      <Tokens />
    </>
  );
}

function Users(): VNode {
  const reloadOwnRights = useWorkspaceReload();
  const [skip, setSkip] = useState(0);
  const load = useLoad(() => api.get<List<Holder>>('/users', { skip, limit: PAGE_ROWS }), [skip]);
  const [editing, setEditing] = useState<Holder | 'new'>();
  const user = editing === 'new' ? undefined : editing;
  const password = {
    type: 'string',
    writeOnly: true,
    required: !user,
    title: user ? 'New password' : 'Password',
    description: 'At least 8 characters.',
  };
  const schema = (value: JsonObject): JsonObject => ({
    properties: { ...(!user && NAME), ...rights(value), password },
  });

  async function save(value: JsonObject): Promise<void> {
    await (user ? api.put(path`/users/${user.name}`, { locales: [], ...value }) : api.post('/users', value));
    await Promise.all([load.reload(), reloadOwnRights()]);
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
      <Loaded load={load}>
        {(list) => (
          <>
            <Table columns={COLUMNS}>
              {list.rows.map((row) => (
                <tr key={row.name}>
                  <Cells {...row} />
                  <RowActions
                    name={row.name}
                    onEdit={() => setEditing(row)}
                    onDelete={() => api.delete(path`/users/${row.name}`).then(load.reload)}
                  >
                    They are signed out at once. What they wrote stays.
                  </RowActions>
                </tr>
              ))}
            </Table>
            <Pager list={list} onSkip={setSkip} />
          </>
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

function Tokens(): VNode {
  const [skip, setSkip] = useState(0);
  const load = useLoad(() => api.get<List<Holder>>('/tokens', { skip, limit: PAGE_ROWS }), [skip]);
  const [isAdding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();

  async function create(value: JsonObject): Promise<void> {
    setSecret((await api.post<Holder>('/tokens', value)).token);
    await load.reload();
  }

  // Browsers give no clipboard to a page that is not served securely.
  const copy = secret && navigator.clipboard && (
    <Button small onClick={() => navigator.clipboard.writeText(secret).then(() => toast('Copied'))}>
      Copy
    </Button>
  );
  return (
    <Card
      title="API tokens"
      hint="For programs. A token lasts until it is revoked."
      actions={
        <Button icon={Plus} onClick={() => setAdding(true)}>
          New token
        </Button>
      }
    >
      {secret && (
        <Notice tone="good" actions={copy}>
          <p>Copy the token now. It is not shown again.</p>
          <code class="secret">{secret}</code>
        </Notice>
      )}
      <Loaded load={load}>
        {(list) => (
          <>
            {list.rows.length === 0 ? (
              <Empty icon={KeyRound} title="No tokens yet" />
            ) : (
              <Table columns={COLUMNS}>
                {list.rows.map((row) => (
                  <tr key={row._doc}>
                    <Cells {...row} />
                    <RowActions
                      name={row.name}
                      verb="Revoke"
                      onDelete={() => api.delete(path`/tokens/${row._doc ?? ''}`).then(load.reload)}
                    >
                      Programs that use it are refused from now on.
                    </RowActions>
                  </tr>
                ))}
              </Table>
            )}
            <Pager list={list} onSkip={setSkip} />
          </>
        )}
      </Loaded>
      {isAdding && (
        <FormDialog
          title="New API token"
          verb="Create"
          schema={(value) => ({ properties: { ...NAME, ...rights(value) } })}
          initial={{ role: 'reader' }}
          onSave={create}
          onClose={() => setAdding(false)}
        />
      )}
    </Card>
  );
}
