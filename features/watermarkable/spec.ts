import type { Attachment, Features } from 'dragoman-cms/feature';

export const WATERMARKABLE = 'f:watermarkable';

export type Spec = {
  watermarkNodeId: string;
  watermarkNodeAttachmentId?: string;
  position?: string;
  size?: number;
  opacity?: number;
};

/** By the id of the attachment to mark. */
export function specsOf(features: Features): Map<string, Spec> {
  const { enabled: _, ...specs } = features[WATERMARKABLE] ?? {};
  return new Map(Object.entries(specs as Record<string, Spec>));
}

export function originalId(id: string): string {
  return `${id}.original`;
}

/** For a marked image and for its original, the id of the marked one. */
export function markedIdOf(attachment: Attachment | undefined): string | undefined {
  return attachment?.derived?.feature === WATERMARKABLE ? String(attachment.derived.of) : undefined;
}
