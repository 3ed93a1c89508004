import { defineFeature } from 'dragoman-cms/feature';
import { recordQuery, recordRead, recordWrite } from './interceptors.ts';
import { AUDIT } from './records.ts';
import { routes } from './routes.ts';

/** Keeps an audit log of who wrote and read each node with `f:auditable`, and its translations. */
export default defineFeature({ collections: [AUDIT], interceptors: [recordWrite, recordRead, recordQuery], routes });
