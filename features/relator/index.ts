import { defineFeature } from 'dragoman-cms/feature';
import { localizeRead, localizeRows } from './on-read.ts';
import { dropReferences } from './on-unlink.ts';
import { keepReferences } from './on-write.ts';

const PARAMETERS = { relators: { enum: ['stored'], description: 'Leaves references at masters, whatever the locale' } };

export default defineFeature({
  interceptors: [keepReferences, dropReferences, localizeRead, localizeRows],
  parameters: { read: PARAMETERS, query: PARAMETERS },
});
