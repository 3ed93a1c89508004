import { defineFeature } from 'dragoman-cms/feature';
import { localizeRead, localizeRows } from './on-read.ts';
import { dropReferences } from './on-unlink.ts';
import { keepReferences } from './on-write.ts';

export default defineFeature({ interceptors: [keepReferences, dropReferences, localizeRead, localizeRows] });
