import { useQuery } from '@tanstack/preact-query';
import { FileText, FolderOpen, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { folderAddress, ROOT, ROOT_NAME } from '../api/folders.ts';
import { polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { useObservable } from '../lib/observable.ts';
import { path, redirect, route, withParams } from '../lib/route.ts';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { PageHeader } from '../ui/page.tsx';
import { ContentTable } from './content-table.tsx';
import { Filters } from './filters.tsx';
import { FolderTiles, Trail } from './folders.tsx';
import { type LiveContent, liveContent, type View } from './live-content.ts';
import { NewButtons } from './new-buttons.tsx';

export function ContentPage(): VNode {
  const workspace = useWorkspace();
  const view: View = useObservable(route).params;
  const { search, type, state, publication, folder } = view;
  const query = useQuery(
    polledQuery<LiveContent>([workspace.branchPath, 'content', view], 2000, (last) =>
      liveContent(workspace, view, last),
    ),
  );
  const change = (next: View): void => redirect(withParams('#/content', { ...view, skip: undefined, ...next }));
  const opened = folder ? query.data?.folder : undefined;
  const title = folder ? (opened?.label ?? ROOT_NAME) : type ? workspace.nameOf(type) : 'Content';
  const empty =
    search || type || state || publication ? (
      <Empty icon={SearchX} title="Nothing matches">
        <a href={folder ? folderAddress(folder) : '#/content'}>
          {folder ? 'Show all in this folder' : 'Show all content'}
        </a>
      </Empty>
    ) : folder ? (
      <Empty icon={FolderOpen} title={folder === ROOT ? 'No folders yet' : 'This folder is empty'}>
        {workspace.can('editor') && 'To move items here, tick them in any list and choose Move.'}
      </Empty>
    ) : (
      <Empty icon={FileText} title="No content yet">
        {workspace.can('editor') && 'Choose New to write the first piece.'}
      </Empty>
    );

  return (
    <>
      <PageHeader title={title} above={opened && <Trail folder={opened} />}>
        {folder && folder !== ROOT && (
          <a class="button" href={path`#/content/${folder}`}>
            {workspace.can('editor') ? 'Edit folder' : 'Details'}
          </a>
        )}
        {workspace.can('editor') && <NewButtons type={type} folder={folder} />}
      </PageHeader>
      {opened && opened.folders.length > 0 && <FolderTiles folders={opened.folders} />}
      <Loaded query={query}>
        {(list) =>
          // A folder that holds only folders needs no list.
          (!opened?.childCount || opened.childCount > opened.folders.length) && (
            <ContentTable
              list={list}
              view={view}
              filters={<Filters view={view} onChange={change} />}
              empty={empty}
              onSkip={(skip) => change({ skip: skip ? String(skip) : undefined })}
            />
          )
        }
      </Loaded>
    </>
  );
}
