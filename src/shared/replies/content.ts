import type { JsonObject } from '../json.ts';
import type { SystemFields, Time } from './common.ts';

/** Feature configs by QName. */
export type Features = Record<string, JsonObject>;

/** Which version of a node was approved or published, by whom and when. */
type Approval = { changeset: string; by: string; on: Time };

/** A node that is about to be stored, and has no `_system` block yet. */
export type NodeDraft = JsonObject & {
  _doc: string;
  _type: string;
  _qname: string;
  _features: Features;
  /** Only the server writes this field and the next. In a request body they are ignored. */
  _attachments?: Attachments;
  _is_association?: true;
};

/** A stored node. Only a published copy has `_system.published`. */
export type ContentNode = NodeDraft & { _system: SystemFields & { approved?: Approval; published?: Approval } };

/** A file that a node holds. Its bytes never change: new bytes get a new `objectId`. */
export type Attachment = {
  objectId: string;
  length: number;
  sha256: string;
  contentType: string;
  filename?: string;
  /** Readers and translators can neither list, download nor change it. */
  editorsOnly?: boolean;
  /** Set by the feature that generated the file, for instance to record its source. An upload has none. */
  derived?: JsonObject;
};

/** By attachment id. */
export type Attachments = Record<string, Attachment>;

/** A row in the list of a node's attachments. */
export type AttachmentRow = Attachment & { attachmentId: string };

export const DEFINITION_KINDS = ['d:type', 'd:feature', 'd:association'] as const;
export type DefinitionKind = (typeof DEFINITION_KINDS)[number];

/** Defines a type, feature or association: a JSON Schema for a node's properties, with these keys beside it. */
export type Definition = JsonObject & {
  _type: DefinitionKind;
  _qname: string;
  _parent?: string;
  mandatoryFeatures?: Features;
  /** Features: the schema of their config, and the defaults that a node's own config overrides. */
  configSchema?: JsonObject;
  config?: JsonObject;
  /** Features: others that a node must also have, and others that it can never have with this one. */
  requires?: string[];
  excludes?: string[];
  /** Associations: deleting the source deletes the target. */
  cascade?: boolean;
  /** Only features create, change and delete its instances. */
  managed?: boolean;
};

/** What a request may set on a project. Any other property is kept as it is. */
export type ProjectSettings = JsonObject & { title?: string; locales?: string[]; excludePaths?: string[] };

/** Holds the settings of one repository, such as its locales. */
export type Project = ProjectSettings & {
  _doc: string;
  _system: SystemFields;
  repositoryId: string;
  stackId: string;
  locales: string[];
};

/** One entry of the audit log. */
export type AuditRecord = {
  /** Sorts by time. */
  _doc: string;
  branch: string;
  action: string;
  /** The name of the user or API token. */
  principal: string;
  /** The feature that made the write, when the principal did not. */
  feature?: string;
  time: Time;
  node: string;
  qname: string;
  type: string;
  /** The node's master if it is a translation, and otherwise the node itself. */
  master: string;
  locale?: string;
  changeset?: string;
  paths?: string[];
  /** How many changed paths are not listed. */
  morePaths?: number;
};
