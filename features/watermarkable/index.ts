import { defineFeature } from 'dragoman-cms/feature';
import { followMark, MARKS, RESTAMP_JOB, restampImages } from './marks.ts';
import { keepMarked } from './on-save.ts';

/** Replaces an uploaded image with a watermarked one, and keeps the original as an attachment for editors only. */
export default defineFeature({
  collections: [MARKS],
  interceptors: [keepMarked, followMark],
  jobs: { [RESTAMP_JOB]: restampImages },
});
