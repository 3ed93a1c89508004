import { type Attachment, type Changes, withImage } from 'dragoman-cms/feature';
import type { WatermarkSpec } from './spec.ts';

type NamedImage = { attachment: Attachment; name: string };

/** The output format for each format that sharp reports. Any other is written as PNG. */
const KEPT_FORMATS: Record<string, 'jpeg' | 'webp' | 'gif' | 'tiff' | 'avif'> = {
  jpeg: 'jpeg',
  webp: 'webp',
  gif: 'gif',
  tiff: 'tiff',
  heif: 'avif',
};
const QUALITY = 90;

/** The image with the mark on it, upright and without metadata. It keeps its format, except that SVG becomes PNG. */
export function stamp(
  { branch }: Changes,
  image: NamedImage,
  mark: NamedImage,
  spec: WatermarkSpec,
): Promise<{ bytes: Buffer; format: string }> {
  const { position: gravity = 'southeast', size = 0.25, opacity = 1 } = spec;
  return withImage(branch, image, async ({ pipeline, width, height, format: given }) => {
    const input = await withImage(branch, mark, (picture) => {
      // One translucent pixel. Tiled over the watermark, it multiplies the watermark's alpha by `opacity`.
      const alphaMask = {
        input: Buffer.from([0, 0, 0, Math.round(255 * opacity)]),
        raw: { width: 1, height: 1, channels: 4 as const },
      };
      const fitted = picture.pipeline.resize(Math.ceil(width * size), Math.ceil(height * size), { fit: 'inside' });
      return fitted
        .ensureAlpha()
        .composite([{ ...alphaMask, tile: true, blend: 'dest-in' }])
        .png()
        .toBuffer();
    });
    const format = KEPT_FORMATS[given] ?? 'png';
    const options = format === 'png' ? {} : { quality: QUALITY };
    return { bytes: await pipeline.composite([{ input, gravity }]).toFormat(format, options).toBuffer(), format };
  });
}
