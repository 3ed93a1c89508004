/** What the features that work on pictures share. */
import { buffer } from 'node:stream/consumers';
import type { Metadata, Sharp } from 'sharp';
import { DragomanError, messageOf } from '../base/errors.ts';
import type { Attachment } from '../repository/attachments/attachment.ts';
import { openAttachment } from '../repository/attachments/read.ts';
import type { Branch } from '../repository/branch.ts';

/** Guards against decompression bombs: a small file can decode to gigabytes. */
const MAX_PIXELS = 100_000_000;
const FORMATS = ['jpeg', 'png', 'webp', 'gif', 'tiff', 'heif', 'svg'];

/** An image, turned upright as its EXIF data says. `width` and `height` are those after that turn. */
export type Picture = { pipeline: Sharp; width: number; height: number; format: Metadata['format'] };

/**
 * Opens an attachment as an image and runs `work` on it. A file that is corrupt, too large or not an image gives a
 * `DragomanError`, whose message refers to the file as `name`.
 */
export async function withImage<T>(
  branch: Branch,
  { attachment, name }: { attachment: Attachment; name: string },
  work: (picture: Picture) => Promise<T>,
): Promise<T> {
  const { default: sharp } = await import('sharp');
  const bytes = await buffer(await openAttachment(branch, attachment));
  const open = (): Sharp => sharp(bytes, { limitInputPixels: false, failOn: 'error', autoOrient: true });
  const metadata =
    bytes.length > 0
      ? await open()
          .metadata()
          .catch(() => undefined)
      : undefined;
  if (!metadata || !FORMATS.includes(metadata.format))
    throw new DragomanError('invalid', `${name} is not an image in JPEG, PNG, WebP, AVIF, GIF, TIFF or SVG`);
  const { width, height } = metadata.autoOrient;
  if (width * height > MAX_PIXELS)
    throw new DragomanError('too-large', `${name} has ${width} × ${height} pixels; the limit is ${MAX_PIXELS} in all`);
  return work({ pipeline: open(), width, height, format: metadata.format }).catch((error) => {
    if (error instanceof DragomanError) throw error;
    throw new DragomanError('invalid', `${name} cannot be processed as an image: ${messageOf(error).split('\n')[0]}`);
  });
}
