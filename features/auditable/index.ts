import { defineFeature } from 'dragoman-cms/feature';
import { recordQuery, recordRead, recordWrite } from './interceptors.ts';
import { AUDIT } from './records.ts';
import { routes } from './routes.ts';

export default defineFeature({ collections: [AUDIT], interceptors: [recordWrite, recordRead, recordQuery], routes });
