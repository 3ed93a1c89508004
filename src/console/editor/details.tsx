import { Copy, RefreshCw, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { duplicate } from '../content/duplicate.ts';
import { navigate, path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { DeleteDialog } from '../trash/delete-dialog.tsx';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { toast } from '../ui/toast.tsx';

type Props = { node: ContentNode; isDirty: boolean; onTouch(node: ContentNode): void; onDelete(): void };

export function Details({ node, isDirty, onTouch, onDelete }: Props): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'touch' | 'delete'>();
  const address = workspace.nodePath(node._doc);
  const { modified_on, modified_by } = node._system;
  const action = useAction();
  const again = workspace.hasFeature(node, 'f:auto-translate') ? 'Translate again' : 'Process again';
  const close = (): void => setAsking(undefined);

  async function touch(): Promise<void> {
    onTouch(await api.post<ContentNode>(`${address}/touch`));
    toast('Started');
  }

  async function copy(): Promise<void> {
    const { _doc } = await duplicate(workspace, node._doc);
    toast('Duplicated. This is the copy');
    navigate(path`#/content/${_doc}`);
  }

  function leave(): void {
    onDelete();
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
          <Button small icon={Copy} disabled={isDirty} busy={action.isBusy} onClick={() => action.run(copy)}>
            Duplicate
          </Button>
          <Button small icon={Trash2} onClick={() => setAsking('delete')}>
            Delete
          </Button>
          <Button small icon={RefreshCw} onClick={() => setAsking('touch')}>
            {again}
          </Button>
        </div>
      )}
      <ErrorNotice error={action.error} />
      {asking === 'touch' && (
        <ConfirmDialog title={`${again}?`} verb={again} onConfirm={touch} onClose={close}>
          <p>
            All that happens by itself on saving, such as translation and thumbnails, is done anew. That replaces
            corrections to translations that are not locked.
          </p>
        </ConfirmDialog>
      )}
      {asking === 'delete' && <DeleteDialog nodes={[node]} onDelete={leave} onClose={close} />}
    </Card>
  );
}
