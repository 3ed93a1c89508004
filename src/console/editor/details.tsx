import { RefreshCw, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { navigate } from '../lib/route.ts';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Card } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';

type Props = { node: ContentNode; onTouch(node: ContentNode): void; onDelete(): void };

export function Details({ node, onTouch, onDelete }: Props): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'touch' | 'delete'>();
  const address = workspace.nodePath(node._doc);
  const { modified_on, modified_by, changeset } = node._system;
  const close = (): void => setAsking(undefined);

  async function touch(): Promise<void> {
    onTouch(await api.post<ContentNode>(`${address}/touch`));
    toast('Touched');
  }

  async function remove(): Promise<void> {
    await api.delete(address, { changeset });
    onDelete();
    toast('Deleted');
    navigate('#/content');
  }

  return (
    <Card title="Details">
      <dl class="facts">
        <dt>Type</dt>
        <dd>{workspace.nameOf(node._type)}</dd>
        <dt>Changed</dt>
        <dd>
          <Ago ms={modified_on.ms} /> by {modified_by}
        </dd>
        <dt>ID</dt>
        <dd>
          <code>{node._qname.startsWith('o:') ? node._doc : node._qname}</code>
        </dd>
      </dl>
      {workspace.can('editor') && (
        <div class="row">
          <Button small icon={RefreshCw} onClick={() => setAsking('touch')}>
            Touch
          </Button>
          <Button small icon={Trash2} onClick={() => setAsking('delete')}>
            Delete
          </Button>
        </div>
      )}
      {asking === 'touch' && (
        <ConfirmDialog title="Touch this node?" verb="Touch" onConfirm={touch} onClose={close}>
          <p>
            Its features do all their work again. Auto-translate writes every field anew, which replaces corrections
            that are not locked.
          </p>
        </ConfirmDialog>
      )}
      {asking === 'delete' && (
        <ConfirmDialog danger title="Delete this node?" verb="Delete" onConfirm={remove} onClose={close}>
          <p>
            “<bdi>{titleOf(node)}</bdi>” will be deleted, with any translations it has.
          </p>
        </ConfirmDialog>
      )}
    </Card>
  );
}
