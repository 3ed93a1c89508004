import { defineFeature, scanRecords } from 'dragoman-cms/feature';
import {
  onDefinitionWrite,
  onMasterWrite,
  onTranslationFinished,
  onTranslationWrite,
  WITHHOLD_JOB,
  withholdAllDrafts,
} from './on-write.ts';
import { COPY_STATES, PUBLICATIONS } from './publication.ts';
import { routes } from './routes.ts';

/**
 * Drafts and published versions. The stored node is the draft, and is withheld from readers. Publishing (`publish.ts`)
 * pins a version of the master and stores a copy of it. Each translation's copy is then derived from that version and
 * the translation (`copies.ts`), again whenever the translation is written or approved.
 */
export default defineFeature({
  collections: [PUBLICATIONS, COPY_STATES],
  interceptors: [onMasterWrite, onTranslationWrite, onTranslationFinished, onDefinitionWrite],
  jobs: { [WITHHOLD_JOB]: withholdAllDrafts },
  routes,
  retention: {
    async *needs({ store, key }) {
      // `0` is the character after `/`, so this reads the ids that start with the branch's key.
      const inBranch = { _id: { $lt: `${key}0` } };
      for await (const { id, data } of scanRecords(store, PUBLICATIONS, inBranch, `${key}/`))
        yield { node: id.slice(key.length + 1), changeset: data.published.changeset };
      for await (const { data } of scanRecords(store, COPY_STATES, inBranch, `${key}/`))
        for (const { objectId } of Object.values(data.unpublished?._attachments ?? {})) yield { file: objectId };
    },
  },
});
