import { defineFeature } from 'dragoman-cms/feature';
import { matchTranslations } from './on-filter.ts';
import { localizeRead, localizeRows } from './on-read.ts';
import { LOST_REFERENCES, returnReferences } from './on-restore.ts';
import { dropReferences } from './on-unlink.ts';
import { resolveReferences, showPublishedAssociations } from './on-write.ts';

const PARAMETERS = { relators: { enum: ['stored'], description: 'Leaves references at masters, whatever the locale' } };

/**
 * Relator properties: a property with `_relator` in its schema holds references to other nodes, such as `{ id: '…' }`.
 * Each reference is validated, filled in, and mirrored by an association.
 */
export default defineFeature({
  collections: [LOST_REFERENCES],
  interceptors: [
    resolveReferences,
    showPublishedAssociations,
    dropReferences,
    returnReferences,
    localizeRead,
    localizeRows,
    matchTranslations,
  ],
  retention: { forget: ({ records, branch }, id) => records.delete(LOST_REFERENCES, `${branch.key}/${id}`) },
  parameters: { read: PARAMETERS, query: PARAMETERS },
});
