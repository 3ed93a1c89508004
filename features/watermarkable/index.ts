import { defineFeature } from 'dragoman-cms/feature';
import { applyWatermarks } from './on-save.ts';
import { MARKS, RESTAMP_JOB, restampImages, restampOnWatermarkChange } from './watermarks.ts';

/** Replaces an uploaded image with a watermarked one, and keeps the original as an attachment for editors only. */
export default defineFeature({
  collections: [MARKS],
  interceptors: [applyWatermarks, restampOnWatermarkChange],
  jobs: { [RESTAMP_JOB]: restampImages },
});
