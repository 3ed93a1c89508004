import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { api } from '../api/client.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { capitalize } from '../lib/wording.ts';
import { DefinitionEditor } from '../model/definition-editor.tsx';
import { Notice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { RowActions } from './row-actions.tsx';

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
    <Card title="Definitions" hint="Advanced: all types, features and associations, each a JSON Schema." actions={add}>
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
