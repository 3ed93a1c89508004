import type { JsonObject, JsonValue } from '../json.ts';
import type { Problem } from './common.ts';

/** How a translation, or one field of it, stands to its master. */
export type TranslationState = 'pending' | 'current' | 'stale' | 'failed';

/** A problem of a translation. That of a stale field also holds the texts that a person needs to resolve it. */
export type StatusProblem = Problem & {
  version?: string;
  oldSource?: JsonValue;
  newSource?: JsonValue;
  suggestion?: JsonValue;
};

/** The status of one master in one locale. */
export type StatusRow = {
  locale: string;
  edition: string;
  /** `missing` when there is no translation and none is queued. */
  state: TranslationState | 'missing';
  translationId?: string;
  /** Absent for a translation that does not follow its master automatically. */
  service?: string;
  pseudo: boolean;
  approved: boolean;
  problems: StatusProblem[];
};

/** A row of a status query: the identifying fields of a node, and its status in each locale. */
export type NodeStatus = { node: JsonObject; status: StatusRow[] };

/** Why a value is copied from the master rather than translated. `message` says so to a person. */
export type CopyReason = {
  code: 'excluded' | 'schema' | 'reference' | 'shape' | 'setting' | 'machine-value' | 'not-text';
  message: string;
};

/** One field of a translation beside its source. */
export type FieldRow = {
  /** In the translation. */
  path: string;
  /** In the master; absent for a field that only the translation has. */
  sourcePath?: string;
  source?: JsonValue;
  value?: JsonValue;
  /** False for a value that is copied from the master. */
  translatable: boolean;
  /** Why the value is copied, if it is. */
  reason?: CopyReason;
  format?: string;
  writtenBy: 'machine' | 'person';
  editor?: string;
  locked: boolean;
  pseudo: boolean;
  state: TranslationState;
  /** How many sentences a person has added that answer none of the source, if any. No segment has them. */
  added?: number;
  /** The source that the value was translated from, if the source has changed since. */
  oldSource?: JsonValue;
  /** The machine's translation of the present source, offered in place of a stale value. */
  suggestion?: JsonValue;
  problem?: Omit<Problem, 'path'>;
};

/** One sentence of a master beside its translation. Both have numbered tokens in place of markup. */
export type SegmentRow = {
  /** Stays the same for as long as the sentence is in its field. */
  id: string;
  /** The field's path in the translation. */
  path: string;
  /** Sentences of one paragraph, heading or cell of a field have the same number. */
  paragraph: number;
  /** The kind of block that holds it, unless that is a plain paragraph. An `attribute` is, for example, alt text. */
  block?: 'heading' | 'item' | 'cell' | 'attribute';
  source: string;
  /** By number: the start of the markup or placeholder that each token stands for. */
  tokens?: Record<string, string>;
  /** A person has translated it together with an earlier sentence, whose `target` answers both. */
  joined?: boolean;
  /** Its `target` answers the sentences that are `joined` to it too, and has their tokens. */
  joins?: boolean;
  /** Why it is stale although its source has the same words. */
  reason?: 'markup' | 'parted';
  /** Absent while the sentence has no translation of its own. */
  target?: string;
  writtenBy: 'machine' | 'person';
  editor?: string;
  state: TranslationState;
  /** Whether its field is locked. */
  locked: boolean;
  approved: boolean;
  /** A person has dropped it from the translation. */
  omitted: boolean;
  warnings: Omit<Problem, 'path'>[];
  /** The sentence that this one replaced, if a person had translated or approved it. */
  previous?: { source: string; target: string };
};

/** The parts of the review queue. `waiting` is the whole of it. */
export type QueueView = 'waiting' | 'unreviewed' | 'changed' | 'stale' | 'warnings';

/** A translation that waits for review. `unreviewed` counts the segments that no person has written or approved. */
export type QueueRow = {
  /** The master, reduced to its title and its `_` keys. */
  node: JsonObject;
  state: TranslationState;
  /** Whether an earlier version of it was approved. */
  wasApproved: boolean;
  segments: number;
  unreviewed: number;
  warnings: number;
};

/** A page of the review queue. `next` is the cursor of the next page, and is absent on the last. */
export type QueuePage = { rows: QueueRow[]; next?: string };

/** `total` masters ask for the locale. The five states add up to it; `approved` is counted across them. */
export type CoverageCounts = Record<StatusRow['state'] | 'total' | 'approved', number>;

/** How much of a branch is translated: by locale and type in `rows`, and by locale alone in `locales`. */
export type Coverage = {
  rows: (CoverageCounts & { locale: string; type: string })[];
  locales: (CoverageCounts & { locale: string })[];
  /** A definition has just changed. Nodes that are not recounted yet are assumed to follow their type. */
  counting: boolean;
};

/** One service at one pair of locales. */
export type ServiceLocalePair = { service: string; from: string; to: string };

/** A run that translates many masters in the background. */
export type BulkRun = {
  _doc: string;
  /** This and the next two narrow the run to some masters and locales. */
  query?: JsonObject;
  type?: string;
  locales?: string[];
  /** A `blocked` run waits for an operator to fix a service, and then goes on by itself. */
  state: 'running' | 'blocked' | 'paused' | 'finished' | 'cancelled';
  startedBy: string;
  /** Epoch milliseconds. */
  startedAt: number;
  endedAt?: number;
  /** This and `done` count masters. It is absent until they are counted. */
  total?: number;
  done: number;
  /** This and `skipped` count translations. */
  failed: number;
  skipped: number;
  /** What blocks the run. */
  problem?: ServiceLocalePair & Omit<Problem, 'path'>;
  /** What the run was told to skip. */
  skips: ServiceLocalePair[];
};

/** The characters that would be sent, those that the translation memory would answer, and the price of the former. */
export type CostEstimate = { characters: number; charactersInMemory: number; cost?: number; currency?: string };

/** `problem` says why a service could give no figures. */
export type ServiceEstimate = CostEstimate & { service: string; problem?: string };

/** `matched` masters were looked at; `nodes` of them need work, in `translations` translations. */
export type RunEstimate = CostEstimate & {
  matched: number;
  nodes: number;
  translations: number;
  services: ServiceEstimate[];
};

/** Names a translation, as far as the imported file does. */
type TranslationRef = { master?: string; locale?: string };

/** Each unit is `imported`, `unchanged` or `refused`. `approved` and `notApproved` are about whole translations. */
export type XliffImportReport = {
  imported: number;
  unchanged: number;
  refused: (TranslationRef & Problem & { unit: string; line: number })[];
  approved: number;
  notApproved: TranslationRef[];
  /** A sentence for each thing that the file left open. */
  assumed: string[];
};
