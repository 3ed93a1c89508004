import { defineFeature } from 'dragoman-cms/feature';
import { followDefinition, followNode, RELABEL_JOB, relabelAll } from './labels.ts';
import { queryByPlace } from './query.ts';

/**
 * Adds MongoDB's `$near`, `$nearSphere` and `$geoWithin` on `loc`, on any store. A save labels the node with its grid
 * cells (`labels.ts`), and a query is rewritten to use those labels (`query.ts`).
 */
export default defineFeature({
  interceptors: [followNode, followDefinition, queryByPlace],
  jobs: { [RELABEL_JOB]: relabelAll },
});
