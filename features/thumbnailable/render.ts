import { DragomanError, type Picture } from 'dragoman-cms/feature';

type Size = { width: number; height: number };

/** The config of one thumbnail. `definition.json` describes each key. */
export type ThumbnailSpec = Partial<Size> & {
  mimetype: `image/${'jpeg' | 'png' | 'webp' | 'avif' | 'gif'}`;
  source?: string;
  fit?: 'inside' | 'cover';
  compression?: number;
  rotate?: number;
  crop?: Size & { x: number; y: number };
  scale?: { x: number; y: number };
};

const FORMATS = {
  'image/jpeg': 'jpeg',
  'image/png': 'png',
  'image/webp': 'webp',
  'image/avif': 'avif',
  'image/gif': 'gif',
} as const;

/** Crops, resizes and rotates, in that order. `width` and `height` are limits on the result, which is never enlarged. */
export async function render(picture: Picture, id: string, spec: ThumbnailSpec): Promise<Buffer> {
  const { pipeline } = picture;
  const { mimetype, crop, scale, rotate = 0, fit = 'inside', compression = 2 } = spec;
  if (crop) {
    if (crop.x + crop.width > picture.width || crop.y + crop.height > picture.height) {
      const size = `${picture.width} × ${picture.height}`;
      throw new DragomanError('invalid', `The crop of thumbnail "${id}" reaches outside its source, which is ${size}`);
    }
    pipeline.extract({ left: crop.x, top: crop.y, width: crop.width, height: crop.height });
  }
  if (scale) {
    const { width, height } = crop ?? picture;
    pipeline.resize(Math.ceil(width * scale.x), Math.ceil(height * scale.y), { fit: 'fill' });
  } else {
    const [width, height] = rotate % 180 === 0 ? [spec.width, spec.height] : [spec.height, spec.width];
    pipeline.resize(width ?? (height ? undefined : (crop ?? picture).width), height, { fit, withoutEnlargement: true });
  }
  if (rotate) pipeline.rotate(rotate);
  const format = FORMATS[mimetype];
  // JPEG has no transparency, and would show black in its place.
  if (format === 'jpeg') pipeline.flatten({ background: 'white' });
  const quality = Math.max(100 - 10 * compression, 1);
  return pipeline
    .toFormat(format, format === 'png' ? { compressionLevel: Math.min(compression + 4, 9) } : { quality })
    .toBuffer();
}
