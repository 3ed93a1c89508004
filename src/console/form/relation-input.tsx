import { useQuery } from '@tanstack/preact-query';
import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { referenceTo } from '../api/links.ts';
import { findContent, titleOf } from '../api/nodes.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { DropZone } from '../media/drop-zone.tsx';
import { NodeChooser } from '../media/node-chooser.tsx';
import { useUpload } from '../media/use-upload.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { NodePicture } from '../ui/picture.tsx';
import { AddButton } from './adders.tsx';

type Props = {
  label: string;
  type: string | undefined;
  value: JsonObject;
  onChange(value: JsonValue | undefined): void;
};

/** The input for a relator property, which refers to another node such as an image. It takes a dropped file too. */
export function RelationInput({ label, type, value, onChange }: Props): VNode {
  const workspace = useWorkspace();
  const [isChoosing, setChoosing] = useState(false);
  // The form may be edited while a file is on its way, and an earlier `onChange` would undo that.
  const report = useRef(onChange);
  report.current = onChange;
  const upload = useUpload(([node]) => node && choose(node), type);
  const id = idOf(value);

  function choose(node: ContentNode): void {
    report.current(relationTo(workspace, node));
    setChoosing(false);
  }

  return (
    <>
      <DropZone onFiles={upload.start}>
        <div class="row">
          {id && <NodePicture key={id} id={id} />}
          {id && <RelatedLink key={id} value={value} />}
          <Button small aria-label={`Choose ${label}`} busy={upload.waiting > 0} onClick={() => setChoosing(true)}>
            {upload.waiting > 0 ? 'Uploading…' : 'Choose…'}
          </Button>
          {id && <Button small icon={X} label={`Clear ${label}`} onClick={() => onChange(undefined)} />}
        </div>
        <ErrorNotice error={upload.error} />
      </DropZone>
      {isChoosing && (
        <Dialog title={`Choose ${label}`} onClose={() => setChoosing(false)}>
          <NodeChooser type={type} onChoose={choose} />
        </Dialog>
      )}
    </>
  );
}

/** Adds to a list of references. It asks for the node first, since an empty reference is of no use. */
export function AddRelation({ type, onAdd }: Pick<Props, 'type'> & { onAdd(value: JsonObject): void }): VNode {
  const workspace = useWorkspace();
  const [isChoosing, setChoosing] = useState(false);
  function choose(node: ContentNode): void {
    onAdd(relationTo(workspace, node));
    setChoosing(false);
  }
  return (
    <>
      <AddButton onClick={() => setChoosing(true)}>Add an item</AddButton>
      {isChoosing && (
        <Dialog title="Choose an item" onClose={() => setChoosing(false)}>
          <NodeChooser type={type} onChoose={choose} />
        </Dialog>
      )}
    </>
  );
}

/** A link to the node that is referred to, under its present name. The reference has at most an earlier `title`. */
export function RelatedLink({ value }: { value: JsonObject }): VNode {
  const workspace = useWorkspace();
  const id = idOf(value);
  const { data } = useQuery({
    queryKey: [workspace.branchPath, 'name', id],
    queryFn: () => findContent(workspace, { query: { _doc: id } }, { limit: 1 }),
  });
  return (
    <a href={path`#/content/${id}`}>
      <bdi>{titleOf(data?.rows[0]?.node ?? { title: value.title ?? (data ? 'Untitled' : '…') })}</bdi>
    </a>
  );
}

function idOf({ id, ref }: JsonObject): string {
  return String(id ?? ref ?? '').replace(/^.*\//, '');
}

function relationTo(workspace: Workspace, node: ContentNode): JsonObject {
  const { _doc, _qname, _type } = node;
  return { id: _doc, ref: referenceTo(workspace, _doc), qname: _qname, typeQName: _type, title: titleOf(node) };
}
