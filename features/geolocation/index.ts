import { defineFeature } from 'dragoman-cms/feature';
import { RELABEL_JOB, relabelAll, relabelOnDefinitionChange, relabelOnPublishing, relabelOnWrite } from './labels.ts';
import { queryByLocation } from './query.ts';

/**
 * Adds MongoDB's `$near`, `$nearSphere` and `$geoWithin` on `loc`, on any store. A save labels the node with its grid
 * cells (`labels.ts`), and a query is rewritten to use those labels (`query.ts`).
 */
export default defineFeature({
  interceptors: [relabelOnWrite, relabelOnPublishing, relabelOnDefinitionChange, queryByLocation],
  jobs: { [RELABEL_JOB]: relabelAll },
});
