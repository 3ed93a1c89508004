import { useQuery } from '@tanstack/preact-query';
import { Images, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { fileSize } from '../lib/wording.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Picture } from '../ui/picture.tsx';
import { PAGE_ROWS, Pager } from '../ui/table.tsx';
import { findMedia } from './library.ts';
import { PickerFrame } from './picker-frame.tsx';

/** Without `onChoose`, each file is a link to its node. */
type Props = { imagesOnly?: boolean; onChoose?(node: ContentNode): void };

/** The media library as thumbnails, the last changed first. */
export function MediaGrid({ imagesOnly, onChoose }: Props): VNode {
  const workspace = useWorkspace();
  const [{ search, skip }, setView] = useState({ search: '', skip: 0 });
  const query = useQuery({
    queryKey: [workspace.branchPath, 'media', imagesOnly, search, skip],
    queryFn: () => findMedia(workspace, { search, imagesOnly }, { skip, limit: PAGE_ROWS }),
  });
  const empty = search ? (
    <Empty icon={SearchX} title="Nothing matches" />
  ) : (
    <Empty icon={Images} title={imagesOnly ? 'No images yet' : 'No files yet'}>
      {workspace.can('editor') && 'Drop files here, paste an image, or choose Upload.'}
    </Empty>
  );
  return (
    <PickerFrame
      search={search}
      accept={imagesOnly ? 'image/*' : undefined}
      onSearch={(text) => setView({ search: text, skip: 0 })}
      onChoose={onChoose}
    >
      <Loaded query={query}>
        {(list) =>
          list.rows.length === 0 ? (
            empty
          ) : (
            <>
              <ul class="tiles">
                {list.rows.map((node) => (
                  <li key={node._doc}>
                    <Tile node={node} onChoose={onChoose} />
                  </li>
                ))}
              </ul>
              <Pager list={list} onSkip={(next) => setView({ search, skip: next })} />
            </>
          )
        }
      </Loaded>
    </PickerFrame>
  );
}

function Tile({ node, onChoose }: Pick<Props, 'onChoose'> & { node: ContentNode }): VNode | null {
  const { default: file, thumbnail } = node._attachments ?? {};
  if (!file) return null;
  const attachment = thumbnail ? { ...thumbnail, attachmentId: 'thumbnail' } : { ...file, attachmentId: 'default' };
  const kind = /\.(\w+)$/.exec(file.filename ?? '')?.[1] ?? file.contentType.split(/[/+;]/)[1];
  const content = (
    <>
      <Picture node={node._doc} attachment={attachment} />
      <span class="label">
        <bdi>{titleOf(node)}</bdi>
      </span>
      <span class="muted">
        {kind?.toUpperCase()}, {fileSize(file.length)}
      </span>
    </>
  );
  return onChoose ? (
    <button type="button" class="tile" onClick={() => onChoose(node)}>
      {content}
    </button>
  ) : (
    <a class="tile" href={path`#/content/${node._doc}`}>
      {content}
    </a>
  );
}
