import { useQuery } from '@tanstack/preact-query';
import { File } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { AttachmentRow } from '../../shared/replies/content.ts';
import { request } from '../api/client.ts';
import { getQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';

const MAX_PICTURE_BYTES = 20e6;

/** Not SVG, which can hold scripts. */
export const PICTURE_TYPE = /^image\/(png|jpeg|gif|webp|avif)$/;

function isPicture({ contentType, length }: AttachmentRow): boolean {
  return PICTURE_TYPE.test(contentType) && length <= MAX_PICTURE_BYTES;
}

/**
 * An address at which the browser can show the attachment at `address`, once that is fetched and if it is a picture.
 * An <img> cannot send a token, so the bytes are shown from memory. They are fetched again when `version` changes.
 */
export function usePictureUrl(address: string | undefined, version?: string): string | undefined {
  const { data: blob } = useQuery({
    queryKey: [address, version],
    placeholderData: undefined,
    queryFn: async () => (address ? (await request('GET', address)).blob() : null),
  });
  const url = useMemo(() => (blob && PICTURE_TYPE.test(blob.type) ? URL.createObjectURL(blob) : undefined), [blob]);
  useEffect(() => () => URL.revokeObjectURL(url ?? ''), [url]);
  return url;
}

export function Picture({ node, attachment }: { node: string; attachment: AttachmentRow }): VNode {
  const address = useWorkspace().nodePath(node) + path`/attachments/${attachment.attachmentId}`;
  const url = usePictureUrl(isPicture(attachment) ? address : undefined, attachment.objectId);
  return <span class="picture">{url ? <img src={url} alt="" /> : <File size={20} />}</span>;
}

/** A node's thumbnail, or else the first picture that it holds, if any. */
export function NodePicture({ id }: { id: string }): VNode | null {
  const workspace = useWorkspace();
  const { data } = useQuery(getQuery<List<AttachmentRow>>(`${workspace.nodePath(id)}/attachments`));
  const pictures = data?.rows.filter(isPicture) ?? [];
  const attachment = pictures.find(({ attachmentId }) => attachmentId === 'thumbnail') ?? pictures[0];
  return attachment ? <Picture node={id} attachment={attachment} /> : null;
}
