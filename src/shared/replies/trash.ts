import type { List, Time } from './common.ts';

/**
 * A node that is or would be deleted, at its last `changeset`. For one that goes along with another, `parent` is that
 * node's `_doc`, and `via` the type of the association between them.
 */
export type DeletedNode = {
  _doc: string;
  _type: string;
  title?: string;
  changeset: string;
  parent?: string;
  via?: string;
};

/** How much a deletion takes. `groups` counts the nodes by their type and `via`. */
export type DeletionSummary = {
  nodes: number;
  associations: number;
  groups: { _type: string; via?: string; count: number }[];
};

/** One deletion, under the node that was asked to be deleted. Its counts are those at the time of the deletion. */
export type TrashRow = DeletedNode & DeletionSummary & { deletedOn: Time; deletedBy: string };

/** A page of the nodes that a deletion would remove. `changed` has those that would stay but be saved anew. */
export type DeletionPreview = List<DeletedNode> & DeletionSummary & { changed: DeletedNode[] };

/** What a restore brought back. An association that it could not is listed with its `source` and `target`. */
export type RestoreReport = DeletionSummary & {
  notRestored: (DeletedNode & { source?: string; target?: string; reason: string })[];
};
