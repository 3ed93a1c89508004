import { QueryClientProvider } from '@tanstack/preact-query';
import { LoaderCircle } from 'lucide-preact';
import { render } from 'preact';
import type { Node } from 'prosemirror-model';
import type { NodeViewConstructor } from 'prosemirror-view';
import { queryClient } from '../../api/queries.ts';
import type { Workspace } from '../../api/workspace.ts';
import { attributeOf } from '../html/tags.ts';
import { InlineImage } from '../inline-image.tsx';

/** Draws the images in the visual editor. One that is still being uploaded has no tag yet. */
export function imageView(workspace: Workspace): NodeViewConstructor {
  return (first) => {
    const dom = Object.assign(document.createElement('span'), { className: 'image' });
    function update(node: Node): boolean {
      if (node.type !== first.type) return false;
      const tag: string = node.attrs.source;
      render(
        <QueryClientProvider client={queryClient}>
          {tag ? (
            <InlineImage workspace={workspace} src={attributeOf(tag, 'src')} alt={attributeOf(tag, 'alt')} />
          ) : (
            <span class="kept">
              <LoaderCircle size={14} />
              Uploading…
            </span>
          )}
        </QueryClientProvider>,
        dom,
      );
      return true;
    }
    update(first);
    return { dom, update, ignoreMutation: () => true, destroy: () => render(null, dom) };
  };
}
