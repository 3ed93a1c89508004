import { defineFeature } from 'dragoman-cms/feature';
import { followDefinition, followNode, RELABEL_JOB, relabelAll } from './labels.ts';
import { queryByPlace } from './query.ts';

export default defineFeature({
  interceptors: [followNode, followDefinition, queryByPlace],
  jobs: { [RELABEL_JOB]: relabelAll },
});
