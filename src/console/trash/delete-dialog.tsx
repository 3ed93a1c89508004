import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { ContentNode } from '../../shared/replies/content.ts';
import type { DeletedNode, DeletionPreview } from '../../shared/replies/trash.ts';
import { api } from '../api/client.ts';
import { titleOf } from '../api/nodes.ts';
import { invalidate } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { count } from '../lib/wording.ts';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { toast } from '../ui/toast.tsx';
import { restore } from './restore.ts';
import { itemCount, takenAlong } from './summary.ts';

const NAMES_SHOWN = 4;

type Props = { nodes: ContentNode[]; onDelete(): void; onClose(): void };

/** Says what a deletion will take before it can be confirmed, and afterwards offers to undo it. */
export function DeleteDialog({ nodes, onDelete, onClose }: Props): VNode {
  const workspace = useWorkspace();
  const { branchPath } = workspace;
  const _docs = nodes.map(({ _doc }) => _doc);
  const query = useQuery({
    queryKey: [`${branchPath}/trash/preview`, _docs],
    queryFn: () => api.post<DeletionPreview>(`${branchPath}/trash/preview`, { _docs }),
  });
  const only = nodes.length === 1 ? nodes[0] : undefined;
  const total = query.data ? itemCount(query.data) : nodes.length;

  async function remove(): Promise<void> {
    await (only
      ? api.delete(workspace.nodePath(only._doc), { changeset: only._system.changeset })
      : api.post(`${branchPath}/nodes/delete`, { _docs }));
    toast(total > 1 ? `Deleted ${count(total, 'item')}` : 'Deleted', {
      label: 'Undo',
      run: () => restore(workspace, _docs),
    });
    onDelete();
    await invalidate(branchPath, 'content');
  }

  return (
    <ConfirmDialog
      danger
      title={only ? `Delete “${titleOf(only)}”?` : `Delete ${count(nodes.length, 'item')}?`}
      verb={total > 1 ? `Delete ${count(total, 'item')}` : 'Delete'}
      isReady={query.isSuccess}
      onConfirm={remove}
      onClose={onClose}
    >
      <Loaded query={query}>
        {(preview) => {
          const along = takenAlong(preview, (type) =>
            type === 'n:node' ? 'Folder or plain item' : workspace.nameOf(type),
          );
          const inside = preview.rows.filter(({ via }) => via && via !== 'a:has_translation');
          return (
            <>
              {along.length > 0 && (
                <div class="stack tight">
                  <strong>This also deletes</strong>
                  <ul class="bullets">
                    {along.map((line) => (
                      <li key={line}>{line}</li>
                    ))}
                  </ul>
                  {inside.length > 0 && <p class="muted">Among them: {namesOf(inside)}</p>}
                </div>
              )}
              {preview.changed.length > 0 && (
                <p>
                  {count(preview.changed.length, 'other item')} will lose a link to what is deleted:{' '}
                  {namesOf(preview.changed)}
                </p>
              )}
              <p>It all leaves the site at once, and can be restored from the trash.</p>
            </>
          );
        }}
      </Loaded>
    </ConfirmDialog>
  );
}

function namesOf(nodes: DeletedNode[]): string {
  const names = nodes.slice(0, NAMES_SHOWN).map((node) => `“${node.title ?? 'Untitled'}”`);
  return names.join(', ') + (nodes.length > NAMES_SHOWN ? ' and more.' : '.');
}
