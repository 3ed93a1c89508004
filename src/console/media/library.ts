/** The media library is the nodes that have a `default` attachment. */
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api, hasCode } from '../api/client.ts';
import { LATEST_FIRST, NO_LANGUAGE } from '../api/nodes.ts';
import { invalidate } from '../api/queries.ts';
import type { Workspace } from '../api/workspace.ts';
import { type Params, path } from '../lib/route.ts';
import { PICTURE_TYPE } from '../ui/picture.tsx';

const THUMBNAILS = { 'f:thumbnailable': { thumbnail: { mimetype: 'image/webp', width: 480, height: 480 } } };

export function findMedia(
  workspace: Workspace,
  { search, imagesOnly }: { search: string; imagesOnly?: boolean },
  page: Params,
): Promise<List<ContentNode>> {
  const query = {
    '_attachments.default.contentType': imagesOnly ? { $regex: '^image/' } : { $exists: true },
    ...(search && { title: { $regex: search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), $options: 'i' } }),
    _fields: { title: 1, alt: 1, _type: 1, _qname: 1, _attachments: 1 },
  };
  return api.post(`${workspace.branchPath}/nodes/query`, query, {
    params: { sort: LATEST_FIRST, locale: NO_LANGUAGE, ...page },
  });
}

/** Stores a file as a new node of `type`, named after it. If the file is refused, no node is left. */
export async function uploadMedia(workspace: Workspace, file: File, type = 'n:node'): Promise<ContentNode> {
  if (!workspace.can('editor')) throw new Error('Only an editor can upload files.');
  const hasThumbnail = PICTURE_TYPE.test(file.type) && workspace.definition('f:thumbnailable');
  const draft = {
    _type: type,
    title: file.name.replace(/(?<=.)\.\w+$/, ''),
    _features: hasThumbnail ? THUMBNAILS : {},
  };
  let node: ContentNode | undefined;
  try {
    node = await api.post<ContentNode>(`${workspace.branchPath}/nodes`, draft);
    const body = new FormData();
    body.set('file', file);
    node = await api.post<ContentNode>(`${workspace.nodePath(node._doc)}/attachments/default`, body);
  } catch (error) {
    if (node) await api.delete(workspace.nodePath(node._doc)).catch(() => undefined);
    const cause = !hasCode(error, 'invalid')
      ? `${(error as Error).message}.`
      : node
        ? 'It is damaged, or is not what its name says.'
        : `Each ${workspace.nameOf(type)} needs more than a file, so make it under Content.`;
    throw new Error(`“${file.name}” was not uploaded. ${cause}`);
  }
  void invalidate(workspace.branchPath, 'media');
  return node;
}

/** The address of a node's file on the delivery API, which is what a text stores. */
export function addressOf({ project }: Workspace, { _doc }: ContentNode): string {
  return path`/delivery/${project.repositoryId}/nodes/${_doc}/attachments/default`;
}

/** The REST address of the attachment that an image's `src` names, if that is one of this project. */
export function attachmentAt(workspace: Workspace, src: string): string | undefined {
  const [, delivered, stored, rest] =
    /^\/(?:delivery\/([^/]+)|repositories\/([^/]+)\/branches\/master)(\/nodes\/\w+\/attachments\/\w[\w.-]*)(?:\?|$)/.exec(
      src,
    ) ?? [];
  return (delivered ?? stored) === workspace.project.repositoryId ? workspace.branchPath + rest : undefined;
}
