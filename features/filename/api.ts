/** Helpers for other features, imported as `dragoman-cms/features/filename`. */
import type { Features } from 'dragoman-cms/feature';

/** The name that a node has been given as a file, if any. */
export function filenameOf(features: Features): string | undefined {
  const filename = features['f:filename']?.filename;
  return typeof filename === 'string' ? filename : undefined;
}
