/** Helpers for other features, imported as `dragoman-cms/features/releases`. */
export { PINNING, releasesPinning } from './pins.ts';
export { previewRelease } from './preview.ts';
export { readRelease } from './release.ts';
