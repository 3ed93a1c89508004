import type { SystemFields } from './common.ts';
import type { ContentNode } from './content.ts';

/** `changed` is published, with a draft that differs. */
export type PublicationState = 'draft' | 'published' | 'changed';

/** The state of a master, and of each of its locales. */
export type PublicationStatus = {
  state: PublicationState;
  locales: Record<string, PublicationState>;
  published?: ContentNode['_system']['published'];
};

/** One thing that holds a release back. */
export type ReleaseWait = {
  reason: 'date' | 'schedule' | 'translation' | 'approval' | 'deleted' | 'error';
  message: string;
  node?: string;
  locale?: string;
};

/** The properties of a release that callers set. `nodes` holds the `_doc`s of masters. */
export type ReleasePlan = {
  title?: string;
  description?: string;
  nodes: string[];
  releaseDate?: string;
  requireLocales?: string[];
};

export type ReleaseRow = ReleasePlan & {
  _doc: string;
  _system: SystemFields;
  /** `finalized` has pinned its versions, and `scheduled` will also go live by itself. */
  state: 'open' | 'finalized' | 'scheduled' | 'released' | 'reverted';
  /** The state once more, as the flags that Cloud CMS clients read and query. */
  finalized: boolean;
  scheduled: boolean;
  released: boolean;
  archived: boolean;
  /** The pinned changeset of each node. */
  versions?: Record<string, string>;
  finalizedBy?: string;
  finalizedDate?: string;
  releasedDate?: string;
  /** The nodes that going live, or reverting, left as they were. */
  skipped?: { node: string; message: string }[];
  /** Until it goes live: the nodes whose draft differs from their pinned version. */
  changed: string[];
  waitingFor: ReleaseWait[];
};
