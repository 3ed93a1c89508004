import { defineFeature } from 'dragoman-cms/feature';
import { followMark, MARKS, REMARK_JOB, remarkUsers } from './marks.ts';
import { keepMarked } from './on-save.ts';

export default defineFeature({
  collections: [MARKS],
  interceptors: [keepMarked, followMark],
  jobs: { [REMARK_JOB]: remarkUsers },
});
