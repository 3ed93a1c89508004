import { defineFeature } from 'dragoman-cms/feature';
import { createAtPath, readAtPath } from './by-path.ts';
import { ENTRIES, NAMES } from './entries.ts';
import { followAssociations, followNames } from './keep-entries.ts';
import { routes } from './routes.ts';

export default defineFeature({
  collections: [ENTRIES, NAMES],
  interceptors: [followAssociations, followNames, createAtPath, readAtPath],
  routes,
});
