import {
  type Attachment,
  attachmentOf,
  canonicalJson,
  DragomanError,
  defineFeature,
  defineInterceptor,
  refuseProblems,
  setAttachment,
  stableId,
  type WriteContext,
  withImage,
} from 'dragoman-cms/feature';
import { isWatermarked } from 'dragoman-cms/features/watermarkable';
import { render, type ThumbnailSpec } from './render.ts';

const THUMBNAILABLE = 'f:thumbnailable';

function isThumbnail(attachment: Attachment | undefined): boolean {
  return attachment?.derived?.feature === THUMBNAILABLE;
}

function thumbnailIds({ node }: WriteContext): string[] {
  return Object.entries(node._attachments ?? {}).flatMap(([id, attachment]) => (isThumbnail(attachment) ? [id] : []));
}

/** Renders the thumbnails that the config asks for, and removes those that it no longer does. */
const updateThumbnails = defineInterceptor({
  on: ['create', 'update', 'touch'],
  when: (context) => THUMBNAILABLE in context.features || thumbnailIds(context).length > 0,
  async run(context, next) {
    const { node, features } = context;
    const { enabled: _, ...config } = features[THUMBNAILABLE] ?? {};
    const specs = new Map(Object.entries(config as Record<string, ThumbnailSpec>));
    for (const id of thumbnailIds(context)) if (!specs.has(id)) setAttachment(node, id, undefined);
    for (const [id, spec] of specs) {
      if (specs.has(spec.source ?? 'default')) refuse(id, 'cannot have a thumbnail as its source');
      if (isWatermarked(features, id)) refuse(id, 'cannot be watermarked; mark its source instead');
      setAttachment(node, id, await thumbnail(context, id, spec));
    }
    return next();
  },
});

/**
 * The attachment for one thumbnail, or undefined if its source is missing. `derived.recipe` is a hash of the source and
 * the spec, so a save that changes neither renders nothing.
 */
async function thumbnail(
  { node, changes }: WriteContext,
  id: string,
  spec: ThumbnailSpec,
): Promise<Attachment | undefined> {
  const { source: sourceId = 'default', mimetype: contentType } = spec;
  const [current, source] = [attachmentOf(node, id), attachmentOf(node, sourceId)];
  if (current && !isThumbnail(current))
    throw new DragomanError('conflict', `"${id}" cannot be both an uploaded attachment and a thumbnail`);
  if (!source) return undefined;
  const { sha256, editorsOnly } = source;
  const recipe = stableId(sha256, editorsOnly, canonicalJson(spec));
  if (current?.derived?.recipe === recipe) return current;
  const input = { attachment: source, name: `Attachment "${sourceId}"` };
  const bytes = await withImage(changes.branch, input, (picture) => render(picture, id, spec));
  const filename = `${id}.${contentType.replace('image/', '')}`;
  return changes.storeFile(bytes, { contentType, filename, editorsOnly, derived: { feature: THUMBNAILABLE, recipe } });
}

function refuse(id: string, message: string): void {
  refuseProblems('The node', [{ path: `_features/${THUMBNAILABLE}/${id}`, code: 'thumbnail', message }]);
}

export default defineFeature({ interceptors: [updateThumbnails] });
