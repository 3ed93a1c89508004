import { Pencil, Trash2 } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';

type Props = {
  name: string;
  verb?: string;
  /** Further buttons. */
  more?: ComponentChildren;
  onEdit?(): void;
  onDelete(): Promise<unknown>;
  /** Explains the consequences, in the confirmation dialog. */
  children: ComponentChildren;
};

/** The last cell of a row in a list of settings. */
export function RowActions({ name, verb = 'Delete', more, onEdit, onDelete, children }: Props): VNode {
  const [isAsking, setAsking] = useState(false);
  return (
    <td class="actions">
      {more}
      {onEdit && <Button small icon={Pencil} label={`Edit ${name}`} onClick={onEdit} />}
      <Button small icon={Trash2} label={`${verb} ${name}`} onClick={() => setAsking(true)} />
      {isAsking && (
        <ConfirmDialog
          danger
          title={`${verb} “${name}”?`}
          verb={verb}
          onConfirm={onDelete}
          onClose={() => setAsking(false)}
        >
          <p>{children}</p>
        </ConfirmDialog>
      )}
    </td>
  );
}
