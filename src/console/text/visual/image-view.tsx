import { QueryClientProvider } from '@tanstack/preact-query';
import { Image as ImageIcon, LoaderCircle } from 'lucide-preact';
import { render, type VNode } from 'preact';
import type { Node } from 'prosemirror-model';
import type { NodeViewConstructor } from 'prosemirror-view';
import { queryClient } from '../../api/queries.ts';
import type { Workspace } from '../../api/workspace.ts';
import { attachmentAt } from '../../media/library.ts';
import { usePictureUrl } from '../../ui/picture.tsx';
import { attributeOf } from '../html/tags.ts';

/**
 * Draws the images in a text. One that is not in the media library shows only its name, as the console loads nothing
 * from other hosts.
 */
export function imageView(workspace: Workspace): NodeViewConstructor {
  return (first) => {
    const dom = Object.assign(document.createElement('span'), { className: 'image' });
    function update(node: Node): boolean {
      if (node.type !== first.type) return false;
      render(
        <QueryClientProvider client={queryClient}>
          <InlineImage workspace={workspace} tag={node.attrs.source} />
        </QueryClientProvider>,
        dom,
      );
      return true;
    }
    update(first);
    return { dom, update, ignoreMutation: () => true, destroy: () => render(null, dom) };
  };
}

function InlineImage({ workspace, tag }: { workspace: Workspace; tag: string }): VNode {
  const [src = '', alt = ''] = [attributeOf(tag, 'src'), attributeOf(tag, 'alt')];
  const url = usePictureUrl(attachmentAt(workspace, src));
  if (url) return <img src={url} alt={alt} draggable={false} />;
  const Icon = tag ? ImageIcon : LoaderCircle;
  return (
    <span class="kept" title={src.slice(0, 300)}>
      <Icon size={14} />
      {tag ? alt || /([^/]{1,60}?)(?:[?#].*)?$/.exec(src.slice(0, 2000))?.[1] || 'Image' : 'Uploading…'}
    </span>
  );
}
