import { Upload } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import type { ContentNode } from '../../shared/replies/content.ts';
import { count } from '../lib/wording.ts';
import { FileButton } from '../ui/button.tsx';
import { SearchBox } from '../ui/inputs.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { toast } from '../ui/toast.tsx';
import { DropZone } from './drop-zone.tsx';
import { useUpload } from './use-upload.ts';

type Props = {
  search: string;
  onSearch(search: string): void;
  /** The type of the nodes that uploads become. */
  type?: string;
  accept?: string;
  /** Called with the node of a file that was uploaded by itself. */
  onChoose?(node: ContentNode): void;
  children: ComponentChildren;
};

/** What every list of things to pick from has: a search, and upload by button, drop or paste. */
export function PickerFrame({ search, onSearch, type, accept, onChoose, children }: Props): VNode {
  const { waiting, error, start } = useUpload(([first, ...more]) => {
    if (first && more.length === 0 && onChoose) onChoose(first);
    else toast(`${count(more.length + 1, 'file')} uploaded`);
  }, type);
  return (
    <DropZone ownsPaste onFiles={start}>
      <div class="row nowrap">
        <div class="grow">
          <SearchBox label="Search" value={search} onChange={onSearch} />
        </div>
        {start && (
          <FileButton icon={Upload} accept={accept} busy={waiting > 0} onFiles={start}>
            {waiting > 0 ? `Uploading ${count(waiting, 'file')}…` : 'Upload'}
          </FileButton>
        )}
      </div>
      <ErrorNotice error={error} />
      {children}
    </DropZone>
  );
}
