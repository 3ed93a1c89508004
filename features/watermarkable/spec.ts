import type { Attachment, Features } from 'dragoman-cms/feature';

export const WATERMARKABLE = 'f:watermarkable';

/** The config for one attachment. `definition.json` describes each key. */
export type WatermarkSpec = {
  watermarkNodeId: string;
  watermarkNodeAttachmentId?: string;
  position?: string;
  size?: number;
  opacity?: number;
};

/** The feature's specs, keyed by the id of the attachment to mark. */
export function specsOf(features: Features): Map<string, WatermarkSpec> {
  const { enabled: _, ...specs } = features[WATERMARKABLE] ?? {};
  return new Map(Object.entries(specs as Record<string, WatermarkSpec>));
}

/** The id of the attachment that keeps the unmarked image. */
export function originalId(id: string): string {
  return `${id}.original`;
}

/** Given a watermarked attachment or its stored original, the id of the watermarked one. Undefined for any other. */
export function markedIdOf(attachment: Attachment | undefined): string | undefined {
  return attachment?.derived?.feature === WATERMARKABLE ? String(attachment.derived.of) : undefined;
}
