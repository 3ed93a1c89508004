import { CalendarPlus, Copy, EyeOff, FolderInput, Send, Trash2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isFolder } from '../api/folders.ts';
import { invalidate } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { useAction } from '../lib/use-action.ts';
import { count, number } from '../lib/wording.ts';
import { AddToReleaseDialog } from '../publishing/add-to-release.tsx';
import { PublishDialog, UnpublishDialog } from '../publishing/publish-dialog.tsx';
import { DeleteDialog } from '../trash/delete-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';
import { duplicate } from './duplicate.ts';
import { MoveDialog } from './folders.tsx';
import type { ListRow } from './live-content.ts';

/** What can be done to the selected rows. Each action takes those of them that it applies to. */
export function BulkActions({ rows, onDone }: { rows: ListRow[]; onDone(): void }): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'publish' | 'unpublish' | 'release' | 'move' | 'delete'>();
  const action = useAction();
  const nodes = rows.map(({ node }) => node);
  const publishable = rows.flatMap(({ node, publication }) => (publication ? [node] : []));
  const live = rows.flatMap(({ node, publication }) => (publication && publication.state !== 'draft' ? [node] : []));
  const onClose = (): void => setAsking(undefined);

  async function finish(): Promise<void> {
    await invalidate(workspace.branchPath);
    onDone();
  }

  async function copy(): Promise<void> {
    for (const { _doc } of nodes) await duplicate(workspace, _doc);
    toast(`Duplicated ${count(nodes.length, 'item')}`);
    await finish();
  }

  const dialog = { onDone: finish, onClose };
  return (
    <section class="bulk stack tight" aria-label="Selection">
      <ErrorNotice error={action.error} />
      <div class="row">
        <strong aria-live="polite">{number(rows.length)} selected</strong>
        {publishable.length > 0 && (
          <>
            <Button small icon={Send} onClick={() => setAsking('publish')}>
              Publish
            </Button>
            <Button small icon={CalendarPlus} onClick={() => setAsking('release')}>
              Add to release
            </Button>
          </>
        )}
        {live.length > 0 && (
          <Button small icon={EyeOff} onClick={() => setAsking('unpublish')}>
            Unpublish
          </Button>
        )}
        <Button small icon={FolderInput} onClick={() => setAsking('move')}>
          Move
        </Button>
        {!rows.some(({ node, childCount }) => isFolder(workspace, node, childCount)) && (
          <Button small icon={Copy} busy={action.isBusy} onClick={() => action.run(copy)}>
            Duplicate
          </Button>
        )}
        <Button small icon={Trash2} onClick={() => setAsking('delete')}>
          Delete
        </Button>
        <Button small icon={X} label="Clear the selection" onClick={onDone} />
      </div>
      {asking === 'publish' && <PublishDialog nodes={publishable} {...dialog} />}
      {asking === 'unpublish' && <UnpublishDialog nodes={live} {...dialog} />}
      {asking === 'release' && <AddToReleaseDialog nodes={publishable} {...dialog} />}
      {asking === 'move' && <MoveDialog ids={nodes.map(({ _doc }) => _doc)} {...dialog} />}
      {asking === 'delete' && <DeleteDialog nodes={nodes} onDelete={onDone} onClose={onClose} />}
    </section>
  );
}
