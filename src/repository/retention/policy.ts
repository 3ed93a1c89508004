import type { RunningJob } from '../../jobs/job.ts';
import type { Store } from '../../store/store.ts';
import type { Branch, Changes } from '../branch.ts';

/** One version of the node with the `_doc` in `node`, with its files; or the file with the `objectId` in `file`. */
export type Need = { node: string; changeset: string } | { file: string };

/** A feature's part in retention, which prunes old data. Nothing here is called unless retention is switched on. */
export interface FeatureRetention {
  /** Lists the versions and files that the feature still needs, however old they are. */
  needs?(branch: Branch): AsyncIterable<Need>;
  /** Deletes the feature's own records that have been of no use since the time `before`, in milliseconds. */
  prune?(branch: Branch, before: number): Promise<void>;
  /** Deletes what the feature kept for restoring a deleted node, whose time is up. It may be called again. */
  forget?(changes: Changes, node: string): Promise<void> | void;
}

/** What the steps of one retention pass share. */
export type Pass = {
  store: Store;
  job: RunningJob;
  /** What was replaced, deleted or finished before this time is old enough to go. */
  before: number;
  features: readonly (FeatureRetention & { qname: string })[];
};
