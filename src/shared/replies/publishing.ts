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

/** The properties of a release that callers set. */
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
  state: 'open' | 'finalized' | 'scheduled' | 'released' | 'reverted';
  archived: boolean;
  /** The pinned changeset of each node. */
  versions?: Record<string, string>;
  releasedDate?: string;
  skipped?: { node: string; message: string }[];
  waitingFor: ReleaseWait[];
};
