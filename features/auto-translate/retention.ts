/** What translations need of old versions, and which of the feature's records go when retention prunes. */
import { type Feature, scanRecords } from 'dragoman-cms/feature';
import { FAILURES, RUNS } from './bulk/runs.ts';
import { DELETED_TRANSLATIONS } from './interceptors/restore.ts';
import { PROGRESS, type Progress } from './records.ts';

/** The base of the next merge, and the versions that status names for hand edits that were replaced. */
function versionsFor({ master, seen, translationId, replaced }: Progress): { node: string; changeset: string }[] {
  const edits = translationId ? replaced.map(({ version }) => ({ node: translationId, changeset: version })) : [];
  return [{ node: master, changeset: seen }, ...edits];
}

export const retention: Feature['retention'] = {
  async *needs({ store, key }) {
    for await (const { data } of scanRecords(store, PROGRESS, { branch: key })) yield* versionsFor(data);
    for await (const { data } of scanRecords(store, DELETED_TRANSLATIONS, { 'progress.branch': key })) {
      yield* versionsFor(data.progress);
      for (const { changeset } of [data, data.approved ?? data]) yield { node: data.id, changeset };
    }
  },

  async prune(branch, before) {
    const { store, key } = branch;
    for await (const run of scanRecords(store, RUNS, { branch: key, 'run.endedAt': { $lt: before } })) {
      for (let isLast = false; !isLast; ) {
        const failures = await store.query(FAILURES, { filter: { run: run.id }, limit: 500 });
        isLast = failures.length === 0;
        await branch.write(async ({ records }) => {
          for (const { id } of failures) records.delete(FAILURES, id);
          if (isLast) records.delete(RUNS, run.id);
        });
      }
    }
  },

  async forget({ branch, records }, master) {
    const filter = { 'progress.branch': branch.key, 'progress.master': master };
    for (const { id } of await branch.store.query(DELETED_TRANSLATIONS, { filter }))
      records.delete(DELETED_TRANSLATIONS, id);
  },
};
