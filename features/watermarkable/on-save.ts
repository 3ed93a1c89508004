import {
  type Attachment,
  attachmentOf,
  canonicalJson,
  DragomanError,
  defineInterceptor,
  hasCode,
  setAttachment,
  stableId,
  type WriteContext,
} from 'dragoman-cms/feature';
import { markedIdOf, originalId, specsOf, WATERMARKABLE, type WatermarkSpec } from './spec.ts';
import { stamp } from './stamp.ts';
import { findWatermark } from './watermarks.ts';

function markedIds({ node }: WriteContext): string[] {
  return Object.values(node._attachments ?? {}).flatMap((attachment) => markedIdOf(attachment) ?? []);
}

/**
 * Applies the configured watermarks on each save. It always starts from the original, so watermarks never accumulate,
 * and it puts the original back when the feature is removed.
 */
export const applyWatermarks = defineInterceptor({
  on: ['create', 'update', 'touch'],
  // Runs first, so that what other features derive from the image, such as a thumbnail, shows the watermark.
  outermost: true,
  when: (context) => WATERMARKABLE in context.features || markedIds(context).length > 0,
  async run(context, next) {
    const { node, features } = context;
    const specs = specsOf(features);
    for (const id of new Set([...specs.keys(), ...markedIds(context)])) {
      const [spec, original] = [specs.get(id), originalOf(context, id)];
      const shown = spec && original ? await marked(context, id, original, spec) : original;
      const derived = { feature: WATERMARKABLE, of: id };
      if (shown !== original || markedIds(context).includes(id))
        setAttachment(node, originalId(id), spec && original && { ...original, editorsOnly: true, derived });
      if (shown) setAttachment(node, id, shown);
    }
    return next();
  },
});

/** The unmarked image for an attachment: a new upload (as `id` or `id.original`), or else the stored original. */
function originalOf({ node, before }: WriteContext, id: string): Attachment | undefined {
  const [shown, kept] = [attachmentOf(node, id), attachmentOf(node, originalId(id))];
  const earlier = attachmentOf(before, id);
  if (!shown) return undefined;
  // A client that downloads the marked image and uploads it again has changed nothing.
  const isMarked = markedIdOf(shown) === id || (markedIdOf(earlier) === id && earlier?.sha256 === shown.sha256);
  if (!isMarked && kept && !markedIdOf(kept))
    throw new DragomanError('conflict', `Attachment "${originalId(id)}" is in the way of the unmarked "${id}"`);
  if (!isMarked) return shown;
  if (!kept)
    throw new DragomanError('conflict', `The original of "${id}" cannot be removed on its own; remove "${id}"`);
  const { editorsOnly: _editorsOnly, derived: _derived, ...original } = kept;
  return original;
}

/**
 * The watermarked attachment. The stored one is reused while the original, the spec and the watermark are unchanged.
 */
async function marked(
  { node, changes }: WriteContext,
  id: string,
  original: Attachment,
  spec: WatermarkSpec,
): Promise<Attachment> {
  const recipe = stableId(original.sha256, canonicalJson(spec));
  const current = attachmentOf(node, id);
  const reusable = current?.derived?.recipe === recipe ? current : undefined;
  try {
    const mark = await findWatermark(changes, spec);
    if (reusable?.derived?.mark === mark.attachment.sha256) return reusable;
    const { bytes, format } = await stamp(changes, { attachment: original, name: `Attachment "${id}"` }, mark, spec);
    const derived = { feature: WATERMARKABLE, of: id, recipe, markNode: mark.node, mark: mark.attachment.sha256 };
    const filename = original.filename?.replace(/\.svg$/i, '.png');
    return await changes.storeFile(bytes, { contentType: `image/${format}`, filename, derived });
  } catch (error) {
    // A watermark that has since been deleted or become unreadable must not block edits of the nodes that use it.
    if (reusable && (hasCode(error, 'invalid') || hasCode(error, 'too-large'))) return reusable;
    throw error;
  }
}
