import { type Feature, scanRecords } from 'dragoman-cms/feature';
import { COPIES } from './pins.ts';
import { isPending, RELEASES } from './release.ts';

/** A release needs the versions that it will publish, those that reverting it would bring back, and their translations' files. */
export const retention: Feature['retention'] = {
  async *needs({ store, key }) {
    for await (const { data: release } of scanRecords(store, RELEASES, { branch: key })) {
      for (const [node, changeset] of Object.entries(isPending(release) ? (release.versions ?? {}) : {}))
        yield { node, changeset };
      for (const [node, before] of Object.entries(release.replaced ?? {}))
        if (before) yield { node, changeset: before.published.changeset };
    }
    for await (const { data } of scanRecords(store, COPIES, { branch: key }))
      for (const { objectId } of Object.values(data.copy.node._attachments ?? {})) yield { file: objectId };
  },
};
