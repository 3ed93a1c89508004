import { useQuery } from '@tanstack/preact-query';
import { ChevronRight, CornerLeftUp, Folder as FolderIcon } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import {
  countChildren,
  type Folder,
  folderAddress,
  isFolder,
  moveTo,
  type OpenFolder,
  ROOT,
  readFolder,
} from '../api/folders.ts';
import { useWorkspace } from '../api/workspace.ts';
import { count } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';

/** Links to the folders above one. */
export function Trail({ folder }: { folder: OpenFolder }): VNode | null {
  if (folder.trail.length === 0) return null;
  return (
    <nav class="trail" aria-label="Folders above">
      {folder.trail.map(({ id, label }) => (
        <a key={id} class="back" href={folderAddress(id)}>
          <bdi>{label}</bdi>
          <ChevronRight size={14} />
        </a>
      ))}
    </nav>
  );
}

/** On the page of a node that is a folder: says so, and leads to what is in it. */
export function FolderNotice({ node }: { node: ContentNode }): VNode | null {
  const workspace = useWorkspace();
  const { data } = useQuery({
    queryKey: [workspace.nodePath(node._doc), 'children'],
    queryFn: () => countChildren(workspace, [node._doc]),
  });
  const size = data?.[node._doc];
  if (!isFolder(workspace, node, size)) return null;
  return (
    <Notice
      actions={
        <a class="button small" href={folderAddress(node._doc)}>
          Open the folder
        </a>
      }
    >
      This is a folder{size !== undefined && `, with ${count(size, 'item')} in it`}.
    </Notice>
  );
}

/** Folders as links, or with `onOpen` as buttons. */
export function FolderTiles({ folders, onOpen }: { folders: Folder[]; onOpen?(id: string): void }): VNode {
  return (
    <div class="folder-tiles">
      {folders.map(({ id, label, childCount }) => {
        const content = (
          <>
            <FolderIcon size={20} />
            <bdi class="clamp">{label}</bdi>
            <span class="muted">{count(childCount, 'item')}</span>
          </>
        );
        return onOpen ? (
          <button key={id} type="button" class="choice folder" onClick={() => onOpen(id)}>
            {content}
          </button>
        ) : (
          <a key={id} class="choice folder" href={folderAddress(id)}>
            {content}
          </a>
        );
      })}
    </div>
  );
}

export function MoveDialog({
  ids,
  onDone,
  onClose,
}: {
  ids: string[];
  onDone(): Promise<void>;
  onClose(): void;
}): VNode {
  const workspace = useWorkspace();
  const [target, setTarget] = useState(ROOT);
  const query = useQuery({
    queryKey: [workspace.branchPath, 'folder', target],
    queryFn: () => readFolder(workspace, target),
  });

  async function move(): Promise<void> {
    await moveTo(workspace, target, ids);
    toast(`Moved to ${query.data?.label}`);
    await onDone();
  }

  return (
    <ConfirmDialog
      title={`Move ${count(ids.length, 'item')}`}
      verb="Move here"
      isReady={query.data?.id === target}
      onConfirm={move}
      onClose={onClose}
    >
      <Loaded query={query}>
        {({ label, trail, folders }) => {
          const [above, others] = [trail.at(-1), folders.filter(({ id }) => !ids.includes(id))];
          return (
            <>
              <div class="row">
                {above && (
                  <Button
                    small
                    icon={CornerLeftUp}
                    label={`Up to ${above.label}`}
                    onClick={() => setTarget(above.id)}
                  />
                )}
                <strong aria-live="polite">{[...trail.map((it) => it.label), label].join(' › ')}</strong>
              </div>
              {others.length > 0 ? (
                <FolderTiles folders={others} onOpen={setTarget} />
              ) : (
                <p class="muted">There are no folders in here.</p>
              )}
            </>
          );
        }}
      </Loaded>
    </ConfirmDialog>
  );
}
