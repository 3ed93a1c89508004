import { useQuery } from '@tanstack/preact-query';
import { KeyRound, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { ApiToken, NewApiToken } from '../../shared/replies/access.ts';
import type { List } from '../../shared/replies/common.ts';
import { api } from '../api/client.ts';
import { getQuery, invalidate } from '../api/queries.ts';
import { path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { Secret } from '../ui/secret.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { ActorCells, COLUMNS, RightsDialog } from './actor.tsx';
import { RowActions } from './row-actions.tsx';

export function Tokens(): VNode {
  const [skip, setSkip] = useState(0);
  const query = useQuery(getQuery<List<ApiToken>>('/tokens', { skip, limit: PAGE_ROWS }));
  const [isAdding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();

  async function create(value: JsonObject): Promise<void> {
    setSecret((await api.post<NewApiToken>('/tokens', value)).token);
    await invalidate('/tokens');
  }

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
      {secret && <Secret text={secret}>Copy the token now. It is not shown again.</Secret>}
      <Loaded query={query}>
        {(list) => (
          <PagedTable
            list={list}
            columns={COLUMNS}
            empty={<Empty icon={KeyRound} title="No tokens yet" />}
            onSkip={setSkip}
          >
            {(row) => (
              <tr key={row._doc}>
                <ActorCells {...row} />
                <RowActions
                  name={row.name}
                  verb="Revoke"
                  onDelete={() => api.delete(path`/tokens/${row._doc}`).then(() => invalidate('/tokens'))}
                >
                  Programs that use it are refused from now on.
                </RowActions>
              </tr>
            )}
          </PagedTable>
        )}
      </Loaded>
      {isAdding && (
        <RightsDialog
          title="New API token"
          verb="Create"
          initial={{ role: 'reader' }}
          onSave={create}
          onClose={() => setAdding(false)}
        />
      )}
    </Card>
  );
}
