import type { JsonObject, JsonValue } from '../../shared/json.ts';

export type List<T> = { rows: T[]; total_rows: number; offset: number };
export type Problem = { path: string; code: string; message: string };

export const ROLES = ['reader', 'translator', 'editor', 'admin'] as const;
export type Role = (typeof ROLES)[number];
export type User = { name: string; role: Role; locales?: string[] };

export type Features = Record<string, JsonObject>;
type System = { changeset: string; modified_on: { ms: number }; modified_by: string };
export type ContentNode = JsonObject & {
  _doc: string;
  _type: string;
  _qname: string;
  _features: Features;
  _system: System;
};

export type Definition = JsonObject & {
  /** Absent when it is built in. */
  _doc?: string;
  _type: string;
  _qname: string;
  title?: string;
  description?: string;
  requires?: string[];
  config?: JsonObject;
  configSchema?: JsonObject;
};

export type Project = JsonObject & { _doc: string; repositoryId: string; title?: string; locales: string[] };

export type State = 'current' | 'pending' | 'stale' | 'failed' | 'missing';

export type Status = {
  locale: string;
  state: State;
  translationId?: string;
  service?: string;
  pseudo: boolean;
  approved: boolean;
  problems: Problem[];
};

export type ContentRow = { node: ContentNode; status: Status[] };

export type FieldRow = {
  path: string;
  source?: JsonValue;
  value?: JsonValue;
  translatable: boolean;
  format?: string;
  writtenBy: 'machine' | 'person';
  editor?: string;
  locked: boolean;
  pseudo: boolean;
  state: State;
  oldSource?: JsonValue;
  suggestion?: JsonValue;
  problem?: Omit<Problem, 'path'>;
};

export type Attachment = {
  attachmentId: string;
  objectId: string;
  contentType: string;
  length: number;
  filename?: string;
};

export type Descriptor = JsonObject & {
  _doc: string;
  key: string;
  type: string;
  title?: string;
  configuration: JsonObject & { enabled: boolean };
};

export type Term = {
  _doc: string;
  term: string;
  translation?: string;
  locale?: string;
  sourceLocale?: string;
  caseSensitive?: boolean;
  note?: string;
};
