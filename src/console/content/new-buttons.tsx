import { FolderPlus, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { api } from '../api/client.ts';
import { inFolder } from '../api/folders.ts';
import { invalidate } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { navigate, path, withParams } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/choice.tsx';
import { Dialog } from '../ui/dialog.tsx';

const FOLDER = { required: ['title'], properties: { title: { type: 'string', title: 'Name' } } };

/** Creates what fits the list in view: an item of its type, in its folder. */
export function NewButtons({ type, folder }: { type?: string; folder?: string }): VNode {
  const workspace = useWorkspace();
  const [asking, setAsking] = useState<'type' | 'folder'>();
  const close = (): void => setAsking(undefined);
  const addressOf = (qname: string): string => withParams(path`#/new/${qname}`, { folder });

  function create(): void {
    if (type || workspace.types.length === 1) navigate(addressOf(type ?? 'n:node'));
    else setAsking('type');
  }

  async function createFolder({ title }: JsonObject): Promise<void> {
    if (!String(title ?? '').trim()) throw new Error('Give the folder a name.');
    const node = { title, _features: { 'f:container': {} } };
    await api.post(`${workspace.branchPath}/nodes`, node, { params: inFolder(folder) });
    await invalidate(workspace.branchPath);
  }

  return (
    <>
      {folder && (
        <Button icon={FolderPlus} onClick={() => setAsking('folder')}>
          New folder
        </Button>
      )}
      <Button kind="primary" icon={Plus} onClick={create}>
        New
      </Button>
      {asking === 'folder' && (
        <FormDialog title="New folder" verb="Create" schema={FOLDER} onSave={createFolder} onClose={close} />
      )}
      {asking === 'type' && (
        <Dialog title="What would you like to create?" onClose={close}>
          <div class="choices">
            {workspace.types.map(({ _qname, description = '' }) => (
              <Choice
                key={_qname}
                title={workspace.nameOf(_qname)}
                hint={_qname === 'n:node' ? 'A title, and any fields that you add.' : description}
                href={addressOf(_qname)}
              />
            ))}
          </div>
        </Dialog>
      )}
    </>
  );
}
