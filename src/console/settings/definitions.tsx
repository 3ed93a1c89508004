import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { editable } from '../api/nodes.ts';
import type { ListedDefinition } from '../api/workspace.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { DraftJson } from '../draft/draft-json.tsx';
import { DiscardButton, DraftNotices } from '../draft/draft-notices.tsx';
import { saveDraft } from '../draft/save-draft.ts';
import { useDraft } from '../draft/use-draft.ts';
import { useSave } from '../draft/use-save.ts';
import { path, redirect } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { capitalize } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { Notice, SaveError } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { toast } from '../ui/toast.tsx';
import { RowActions } from './row-actions.tsx';

const STARTER = {
  _type: 'd:type',
  _qname: 'custom:page',
  title: 'Page',
  type: 'object',
  properties: {
    title: { type: 'string', title: 'Title', required: true },
    body: { type: 'string', title: 'Body', format: 'html' },
  },
};

/** `item` is a QName, or `new`. */
export function Definitions({ item }: { item?: string }): VNode {
  const workspace = useWorkspace();
  useEffect(() => void reloadWorkspace(), []);
  if (item) {
    const definition = workspace.definition(item);
    return definition || item === 'new' ? (
      <DefinitionEditor definition={definition} />
    ) : (
      <Notice>There is no definition “{item}”.</Notice>
    );
  }
  const ownFirst = workspace.definitions.toSorted((a, b) => +!a._doc - +!b._doc);
  const add = (
    <a class="button primary" href="#/settings/definitions/new">
      <Plus size={16} />
      New definition
    </a>
  );
  return (
    <Card title="Definitions" hint="Types, features and associations, each a JSON Schema." actions={add}>
      <Table columns={['Name', 'QName', 'Kind', '']}>
        {ownFirst.map(({ _doc, _qname, _type }) => (
          <tr key={_qname}>
            <td class="lead">
              <a href={path`#/settings/definitions/${_qname}`}>{workspace.nameOf(_qname)}</a>
            </td>
            <td>
              <code>{_qname}</code>
            </td>
            <td class="muted">{capitalize(_type.slice(2))}</td>
            {_doc ? (
              <RowActions name={_qname} onDelete={() => api.delete(workspace.nodePath(_doc)).then(reloadWorkspace)}>
                This is refused while anything still uses it.
              </RowActions>
            ) : (
              <td class="actions muted">Built in</td>
            )}
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function DefinitionEditor({ definition }: { definition: ListedDefinition | undefined }): VNode {
  const workspace = useWorkspace();
  const stored = useMemo(() => (definition ? editable(definition) : STARTER), [definition]);
  const draft = useDraft(workspace.draftName(definition?._qname ?? 'new-definition'), stored);
  const action = useAction();
  const isBuiltIn = definition && !definition._doc;

  const save = useSave(draft, action, () => {
    if (isBuiltIn) return;
    void action.run(async () => {
      const node = definition as ContentNode | undefined;
      const { _qname } = await saveDraft(workspace, draft, { node, show: reloadWorkspace, reload: reloadWorkspace });
      toast('Definition saved');
      if (_qname === node?._qname) return;
      draft.moveTo(workspace.draftName(_qname));
      redirect(path`#/settings/definitions/${_qname}`);
    });
  });

  const buttons = (
    <>
      <DiscardButton draft={draft} />
      <Button kind="primary" busy={action.isBusy} onClick={save}>
        Save
      </Button>
    </>
  );
  return (
    <Card
      title={definition?._qname ?? 'New definition'}
      hint={isBuiltIn ? 'It is built in, and cannot be changed.' : 'It applies as soon as it is saved.'}
      actions={!isBuiltIn && buttons}
    >
      <SaveError error={action.error} />
      <DraftNotices draft={draft} />
      <DraftJson label="The definition as JSON" draft={draft} readOnly={isBuiltIn} />
    </Card>
  );
}
