import {
  type Branch,
  type Changes,
  type ContentNode,
  type Dictionary,
  defineInterceptor,
  type Features,
  type NodeDraft,
} from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';
import { changedPaths } from './changed-paths.ts';
import { AUDIT, newRecord, newRecordId } from './records.ts';

const AUDITABLE = 'f:auditable';

/** A translation lacks its master's features but reveals the same content, so it is audited if its master is. */
function mayBeAudited(features: Features): boolean {
  return AUDITABLE in features || 'f:translation' in features;
}

/** The features in force on a translation's master. Empty for a node that is not a translation. */
async function featuresOfMaster(source: Branch | Changes, node: NodeDraft): Promise<Features> {
  const id = masterIdOf(node);
  const master = typeof id === 'string' && (await source.find(id));
  return master ? (await source.dictionary()).featuresOf(master) : {};
}

function wantsReads(features: Features): boolean {
  return AUDITABLE in features && features[AUDITABLE]?.reads !== false;
}

/** Commits a record for each node. The reply waits for this, so no read goes unrecorded. */
async function recordReads(branch: Branch, action: string, nodes: ContentNode[]): Promise<void> {
  if (nodes.length === 0) return;
  const entries = nodes.map((node) => ({ ...newRecord(branch, action, node), changeset: node._system.changeset }));
  await branch.write(async ({ records }) => {
    for (const entry of entries) records.put(AUDIT, entry._doc, entry);
  });
}

/** Records a write in the same commit. The write that removes or disables the feature is still recorded. */
export const recordWrite = defineInterceptor({
  on: ['create', 'update', 'touch', 'approve', 'delete'],
  when: ({ features, featuresBefore }) => mayBeAudited(features) || AUDITABLE in featuresBefore,
  async run({ operation, node, before, features, featuresBefore, changes, by }, next) {
    const isAudited =
      AUDITABLE in features || AUDITABLE in featuresBefore || AUDITABLE in (await featuresOfMaster(changes, node));
    if (!isAudited) return next();
    // The id is taken first, so that this record sorts before those of the writes that this write causes.
    const _doc = newRecordId();
    await next();
    changes.records.put(AUDIT, _doc, {
      ...newRecord(changes.branch, operation.toUpperCase(), node),
      _doc,
      feature: by,
      changeset: ((await changes.find(node._doc)) ?? before)?._system.changeset,
      ...(before && (operation === 'update' || operation === 'touch') && changedPaths(before, node)),
    });
  },
});

/** Records the node that is returned. For a localized read, that is the translation and not the master asked for. */
export const recordRead = defineInterceptor({
  on: ['read'],
  when: ({ features }) => mayBeAudited(features),
  async run(context, next) {
    const { branch, node, features } = context;
    await next();
    if (wantsReads(features) || wantsReads(await featuresOfMaster(branch, node)))
      await recordReads(branch, 'READ', [context.node]);
  },
});

/** Records each audited node among the rows that a query returns. */
export const recordQuery = defineInterceptor({
  on: ['query'],
  async run(context, next) {
    await next();
    const { branch, rows } = context;
    const dictionary = await branch.dictionary();
    const checksMasters = rows.some(masterIdOf) && (await mayHaveAuditedNodes(branch, dictionary));
    const isAudited = await Promise.all(
      rows.map(
        (row) =>
          wantsReads(dictionary.featuresOf(row)) || (checksMasters && featuresOfMaster(branch, row).then(wantsReads)),
      ),
    );
    await recordReads(
      branch,
      'QUERY',
      rows.filter((_, index) => isAudited[index]),
    );
  },
});

/**
 * False spares a query the look-up of each row's master. A node becomes auditable either by a write, which leaves an
 * audit record, or because a type or feature that it already has is changed to include `f:auditable`.
 */
async function mayHaveAuditedNodes({ store, key }: Branch, dictionary: Dictionary): Promise<boolean> {
  if (dictionary.implies(AUDITABLE)) return true;
  return (await store.query(AUDIT, { filter: { branch: key }, limit: 1 })).length > 0;
}
