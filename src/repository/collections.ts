import { LOOSE_BLOBS } from './attachments/uploads.ts';
import { PROJECTS } from './projects.ts';
import { ASSOCIATED, DICTIONARIES, NODES, OWNERS, QNAMES, VERSIONS } from './records.ts';
import { REPOSITORIES } from './repository-record.ts';

export const REPOSITORY_COLLECTIONS = [
  PROJECTS,
  REPOSITORIES,
  NODES,
  VERSIONS,
  QNAMES,
  ASSOCIATED,
  OWNERS,
  DICTIONARIES,
  LOOSE_BLOBS,
];
