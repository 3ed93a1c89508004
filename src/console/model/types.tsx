import { Plus, Shapes } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { api } from '../api/client.ts';
import { reloadWorkspace, useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { count } from '../lib/wording.ts';
import { RowActions } from '../settings/row-actions.tsx';
import { Empty } from '../ui/loaded.tsx';
import { Notice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import { Table } from '../ui/table.tsx';
import { DefinitionEditor } from './definition-editor.tsx';
import { fieldsOf } from './fields.ts';

const BEHAVIOURS = { 'f:auto-translate': 'Translation', 'f:publishable': 'Publishing', 'f:routable': 'Own page' };

/** The project's own types. `item` is a QName, or `new`. */
export function Types({ item }: { item?: string }): VNode {
  const workspace = useWorkspace();
  useEffect(() => void reloadWorkspace(), []);
  const types = workspace.types.filter(({ _doc }) => _doc);
  if (item) {
    const definition = types.find(({ _qname }) => _qname === item);
    return definition || item === 'new' ? (
      <DefinitionEditor hasForm definition={definition} />
    ) : (
      <Notice>There is no such type.</Notice>
    );
  }
  const add = (
    <a class="button primary" href="#/settings/types/new">
      <Plus size={16} />
      New type
    </a>
  );
  return (
    <Card title="Types" hint="The kinds of content that editors can write, and their fields." actions={add}>
      {types.length === 0 ? (
        <Empty icon={Shapes} title="No types yet" />
      ) : (
        <Table columns={['Name', 'Fields', 'Behaviour', '']}>
          {types.map((type) => (
            <tr key={type._qname}>
              <td class="lead">
                <a href={path`#/settings/types/${type._qname}`}>{workspace.nameOf(type._qname)}</a>
              </td>
              <td class="muted">{count(fieldsOf(type).length, 'field')}</td>
              <td class="muted">
                {Object.entries(BEHAVIOURS)
                  .flatMap(([qname, label]) =>
                    type.mandatoryFeatures?.[qname] && type.mandatoryFeatures[qname].enabled !== false ? label : [],
                  )
                  .join(', ')}
              </td>
              <RowActions
                name={workspace.nameOf(type._qname)}
                onDelete={() => api.delete(workspace.nodePath(String(type._doc))).then(reloadWorkspace)}
              >
                A type can be deleted only once no item has it.
              </RowActions>
            </tr>
          ))}
        </Table>
      )}
    </Card>
  );
}
