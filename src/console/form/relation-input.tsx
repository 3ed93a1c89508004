import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { referenceTo } from '../api/links.ts';
import { titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { DropZone } from '../media/drop-zone.tsx';
import { NodeChooser } from '../media/node-chooser.tsx';
import { useUpload } from '../media/use-upload.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { NodePicture } from '../ui/picture.tsx';

type Props = {
  label: string;
  type: JsonValue | undefined;
  value: JsonObject;
  onChange(value: JsonValue | undefined): void;
};

/** The input for a relator property, which refers to another node such as an image. It takes a dropped file too. */
export function RelationInput({ label, type: given, value, onChange }: Props): VNode {
  const workspace = useWorkspace();
  const type = typeof given === 'string' ? given : undefined;
  const [isChoosing, setChoosing] = useState(false);
  // The form may be edited while a file is on its way, and an earlier `onChange` would undo that.
  const report = useRef(onChange);
  report.current = onChange;
  const upload = useUpload(([node]) => node && choose(node), type);
  const id = String(value.id ?? value.ref ?? '')
    .split('/')
    .at(-1);

  function choose(node: ContentNode): void {
    const ref = referenceTo(workspace, node._doc);
    report.current({ id: node._doc, ref, qname: node._qname, typeQName: node._type, title: titleOf(node) });
    setChoosing(false);
  }

  return (
    <>
      <DropZone onFiles={upload.start}>
        <div class="row">
          {id && <NodePicture key={id} id={id} />}
          {id && (
            <a href={path`#/content/${id}`}>
              <bdi>{titleOf(value)}</bdi>
            </a>
          )}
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
