import type { JsonObject } from '../base/json.ts';
import type { SystemFields, Time } from '../base/system.ts';
import type { Attachments } from './attachments/attachment.ts';

/** Feature configs by QName. */
export type Features = Record<string, JsonObject>;

type Approval = { changeset: string; by: string; on: Time };

/** A node on its way into the store. */
export type NodeDraft = JsonObject & {
  _doc: string;
  _type: string;
  _qname: string;
  _features: Features;
  /** This field and the next are the server's: what a body says of them is ignored. */
  _attachments?: Attachments;
  _is_association?: true;
};

export type ContentNode = NodeDraft & { _system: SystemFields & { approved?: Approval } };

/** An association is a node that joins two others. */
export type Association = ContentNode & { source: string; target: string };

export const BASE_TYPE = 'n:node';

export function isQName(text: unknown): text is string {
  return typeof text === 'string' && text.length <= 200 && /^[\w-]+:[\w-][\w.-]*$/.test(text);
}

/** The QName of a node that was given none. */
export function defaultQName(id: string): string {
  return `o:${id}`;
}

/** A node's properties, less the top-level `_` fields. */
export function contentOf(node: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !key.startsWith('_')));
}

/** The node with other properties, and its own `_` fields. */
export function withContent<T extends JsonObject>(node: T, content: JsonObject): T {
  return { ...content, ...Object.fromEntries(Object.entries(node).filter(([key]) => key.startsWith('_'))) } as T;
}
