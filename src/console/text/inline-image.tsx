import { Image as ImageIcon } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Workspace } from '../api/workspace.ts';
import { attachmentAt } from '../media/library.ts';
import { usePictureUrl } from '../ui/picture.tsx';

type Props = { workspace: Workspace; src?: string; alt?: string };

/** An image in a text. One that is not in the media library shows only its name, as nothing is loaded from other hosts. */
export function InlineImage({ workspace, src = '', alt = '' }: Props): VNode {
  const url = usePictureUrl(attachmentAt(workspace, src));
  if (url) return <img src={url} alt={alt} draggable={false} />;
  return (
    <span class="kept" title={src.slice(0, 300)}>
      <ImageIcon size={14} />
      {alt || /([^/]{1,60}?)(?:[?#].*)?$/.exec(src.slice(0, 2000))?.[1] || 'Image'}
    </span>
  );
}
