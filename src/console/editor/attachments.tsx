import { useQuery } from '@tanstack/preact-query';
import { Download, Trash2, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { AttachmentRow, ContentNode } from '../../shared/replies/content.ts';
import { api, download, request } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { fileSize } from '../lib/wording.ts';
import { DropZone } from '../media/drop-zone.tsx';
import { Button, FileButton } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { Picture } from '../ui/picture.tsx';

/**
 * An unused attachment id, so that no upload replaces another. The first is `default`, which features and clients look
 * for.
 */
function freeId(file: File, taken: string[]): string {
  const name =
    file.name
      .replace(/[^\p{L}\p{N}_.-]+/gu, '-')
      .replace(/^[.-]+/, '')
      .slice(0, 150) || 'file';
  let id = taken.includes('default') ? name : 'default';
  for (let copy = 2; taken.includes(id); copy++) id = `${copy}-${name}`;
  return id;
}

export function Attachments({ node, onChange }: { node: ContentNode; onChange(): Promise<void> }): VNode | null {
  const workspace = useWorkspace();
  const mayEdit = workspace.can('editor');
  const base = `${workspace.nodePath(node._doc)}/attachments`;
  const list = (): Promise<List<AttachmentRow>> => api.get(base, { limit: -1 });
  const query = useQuery({ queryKey: [base, node._system.changeset], queryFn: list });
  const action = useAction();
  const [removing, setRemoving] = useState<AttachmentRow>();
  const addressOf = (id: string): string => base + path`/${id}`;
  const nameOf = (it: AttachmentRow): string => it.filename ?? it.attachmentId;

  async function upload(files: File[]): Promise<void> {
    const taken = (await list()).rows.map(({ attachmentId }) => attachmentId);
    for (const file of files) {
      const id = freeId(file, taken);
      taken.push(id);
      const body = new FormData();
      body.set('file', file);
      await api.post(addressOf(id), body);
    }
  }

  const take = (files: File[]): Promise<void> => action.run(() => upload(files).finally(onChange));
  if (!mayEdit && !query.data?.rows.length) return null;
  const button = (
    <FileButton small icon={Upload} busy={action.isBusy} onFiles={take}>
      Upload
    </FileButton>
  );
  return (
    <DropZone onFiles={mayEdit ? take : undefined}>
      <Card title="Images and files" actions={mayEdit && button}>
        <ErrorNotice error={action.error} />
        <Loaded query={query}>
          {({ rows }) =>
            rows.length === 0 ? (
              <p class="muted">Nothing is attached.</p>
            ) : (
              <ul class="stack">
                {rows.map((it) => (
                  <li key={it.attachmentId} class="row nowrap">
                    <Picture node={node._doc} attachment={it} />
                    <div class="grow">
                      <bdi>{nameOf(it)}</bdi>
                      <p class="muted">
                        {it.attachmentId} · {fileSize(it.length)}
                      </p>
                    </div>
                    <Button
                      icon={Download}
                      label={`Download ${nameOf(it)}`}
                      onClick={() =>
                        action.run(async () => download(await request('GET', addressOf(it.attachmentId)), nameOf(it)))
                      }
                    />
                    {mayEdit && <Button icon={Trash2} label={`Remove ${nameOf(it)}`} onClick={() => setRemoving(it)} />}
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
        {removing && (
          <ConfirmDialog
            danger
            title="Remove this file?"
            verb="Remove"
            onConfirm={() => api.delete(addressOf(removing.attachmentId)).then(onChange)}
            onClose={() => setRemoving(undefined)}
          >
            <p>
              “<bdi>{nameOf(removing)}</bdi>” will no longer be attached.
            </p>
          </ConfirmDialog>
        )}
      </Card>
    </DropZone>
  );
}
