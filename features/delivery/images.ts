/** Resized and converted images. Each is made once, and then stored like any file. */
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  type Attachment,
  type Branch,
  type Collection,
  DragomanError,
  newId,
  stableId,
  withImage,
} from 'dragoman-cms/feature';
import pLimit from 'p-limit';
import { checkDeliveryLimit } from './limits.ts';

/** A width is rounded up to one of these, so that no caller can have an image made in thousands of sizes. */
const WIDTHS = [
  16, 32, 48, 64, 100, 128, 160, 200, 256, 320, 400, 480, 640, 800, 960, 1024, 1200, 1280, 1600, 1920, 2560, 3840,
];

export const IMAGE_FORMATS = ['jpeg', 'png', 'webp', 'avif'] as const;

/** Each may need hundreds of megabytes while it is made. Past `MAX_WAITING`, callers are told to come back. */
const MAX_AT_ONCE = 2;
const MAX_WAITING = 200;

type ImageFormat = (typeof IMAGE_FORMATS)[number];
type ImageSpec = { width?: number; format?: ImageFormat };

/** Keyed by the hash of the source's bytes and the spec. */
export const IMAGES: Collection<Attachment> = { name: 'delivery-images' };

const limitRendering = pLimit(MAX_AT_ONCE);
const inFlightByStore = new WeakMap<object, Map<string, Promise<Attachment>>>();

/** Undefined when neither is given, and the file is wanted as it is. */
export function imageSpec(width: number | undefined, given: string | undefined): ImageSpec | undefined {
  const format = IMAGE_FORMATS.find((it) => it === (given === 'jpg' ? 'jpeg' : given));
  if (given !== undefined && !format)
    throw new DragomanError('invalid', `"format" must be one of ${IMAGE_FORMATS.join(', ')}, not "${given}"`);
  if (width === undefined) return format && { format };
  if (width === 0) throw new DragomanError('invalid', '"width" must be at least 1');
  checkDeliveryLimit('imageWidth', width);
  return { width: WIDTHS.find((it) => it >= width), format };
}

/** The stored variant of an image. A missing one is rendered once for all concurrent callers. */
export async function variantOf(
  branch: Branch,
  name: string,
  source: Attachment,
  spec: ImageSpec,
): Promise<Attachment> {
  if (!/^(image\/|application\/octet-stream)/i.test(source.contentType))
    throw new DragomanError('invalid', `Attachment "${name}" is not an image, so it takes no width or format`);
  const id = stableId(source.sha256, spec.width, spec.format);
  const stored = await branch.store.get(IMAGES, id);
  if (stored) return stored.data;
  const inFlight = inFlightByStore.get(branch.store) ?? new Map<string, Promise<Attachment>>();
  inFlightByStore.set(branch.store, inFlight);
  if (!inFlight.has(id) && limitRendering.pendingCount >= MAX_WAITING)
    throw new DragomanError('unavailable', 'Too many images are waiting to be made; try again');
  const variant =
    inFlight.get(id) ?? limitRendering(() => render(branch, id, name, source, spec)).finally(() => inFlight.delete(id));
  inFlight.set(id, variant);
  return variant;
}

async function render(
  branch: Branch,
  id: string,
  name: string,
  attachment: Attachment,
  spec: ImageSpec,
): Promise<Attachment> {
  const { bytes, format } = await withImage(branch, { attachment, name: `Attachment "${name}"` }, async (picture) => {
    const format = spec.format ?? IMAGE_FORMATS.find((it) => it === picture.format.replace('heif', 'avif')) ?? 'png';
    const width = spec.width ?? WIDTHS.at(-1);
    // The height is bounded too, at the most that WebP can hold.
    picture.pipeline.resize({ width, height: 16_383, fit: 'inside', withoutEnlargement: true });
    // JPEG has no transparency, and would show black in its place.
    if (format === 'jpeg') picture.pipeline.flatten({ background: 'white' });
    return {
      format,
      bytes: await picture.pipeline.toFormat(format, format === 'avif' ? { effort: 2 } : {}).toBuffer(),
    };
  });
  const objectId = newId();
  await branch.store.blobs.write(objectId, Readable.from([bytes]));
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  const made = { objectId, sha256, length: bytes.length, contentType: `image/${format}` };
  const kept = await branch.write(async ({ records }) => {
    const earlier = await records.get(IMAGES, id);
    if (!earlier) records.put(IMAGES, id, made);
    return earlier ?? made;
  });
  // Another server made the same one meanwhile.
  if (kept !== made) await branch.store.blobs.delete(objectId);
  return kept;
}
