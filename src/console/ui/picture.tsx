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
function isPicture({ contentType, length }: AttachmentRow): boolean {
  return /^image\/(png|jpeg|gif|webp|avif)$/.test(contentType) && length <= MAX_PICTURE_BYTES;
}

/** An <img> cannot send a token, so the bytes are fetched and shown from memory. */
export function Picture({ node, attachment }: { node: string; attachment: AttachmentRow }): VNode {
  const address = useWorkspace().nodePath(node) + path`/attachments/${attachment.attachmentId}`;
  const { data: blob } = useQuery({
    queryKey: [address, attachment.objectId],
    queryFn: async () => (isPicture(attachment) ? (await request('GET', address)).blob() : null),
  });
  const url = useMemo(() => blob && URL.createObjectURL(blob), [blob]);
  useEffect(() => () => URL.revokeObjectURL(url ?? ''), [url]);
  return <span class="picture">{url ? <img src={url} alt="" /> : <File size={20} />}</span>;
}

/** The first picture that a node holds, if any. */
export function NodePicture({ id }: { id: string }): VNode | null {
  const workspace = useWorkspace();
  const { data } = useQuery(getQuery<List<AttachmentRow>>(`${workspace.nodePath(id)}/attachments`));
  const attachment = data?.rows.find(isPicture);
  return attachment ? <Picture node={id} attachment={attachment} /> : null;
}
