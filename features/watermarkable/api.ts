/** Helpers for other features, imported as `dragoman-cms/features/watermarkable`. */
import type { Features } from 'dragoman-cms/feature';
import { specsOf } from './spec.ts';

/** Whether the config asks for a watermark on this attachment. */
export function isWatermarked(features: Features, attachmentId: string): boolean {
  return specsOf(features).has(attachmentId);
}
