/** The shape of a node, the root node, and `toDraft`, which turns a request body into a node to be written. */
import { SYSTEM } from '../base/actor.ts';
import { checkJson, expectObject } from '../base/check-json.ts';
import { cloneJson } from '../base/clone-json.ts';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import type { Limits } from '../base/limits.ts';
import type { JsonObject } from '../shared/json.ts';
import type { ContentNode, Features, NodeDraft } from '../shared/replies/content.ts';

export type { ContentNode, Features, NodeDraft } from '../shared/replies/content.ts';

/** An association is a node that joins two others. */
export type Association = ContentNode & { source: string; target: string };

export const BASE_TYPE = 'n:node';

const EPOCH = { ms: 0, timestamp: new Date(0).toISOString() };

/** The root node that every branch has. It is stored, and so found by queries, only once it is changed or linked. */
export const UNSAVED_ROOT: ContentNode = {
  _doc: 'root',
  _type: 'n:root',
  _qname: 'r:root',
  _features: {},
  _system: {
    changeset: '0:root',
    created_on: EPOCH,
    created_by: SYSTEM.name,
    modified_on: EPOCH,
    modified_by: SYSTEM.name,
  },
};

/** A QName (qualified name) is `namespace:name`, such as `custom:article`. It names a definition or a node. */
export function isQName(text: unknown): text is string {
  return typeof text === 'string' && text.length <= 200 && /^[\w-]+:[\w-][\w.-]*$/.test(text);
}

/** The QName of a node that was given none. */
export function defaultQName(id: string): string {
  return `o:${id}`;
}

/** A node's properties without the top-level fields that start with `_`. */
export function contentOf(node: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !key.startsWith('_')));
}

/** A copy of the node with its properties replaced by `content`. Its `_` fields are kept. */
export function withContent<T extends JsonObject>(node: T, content: JsonObject): T {
  return { ...content, ...Object.fromEntries(Object.entries(node).filter(([key]) => key.startsWith('_'))) } as T;
}

export function noSuchNode(id: string): never {
  throw new DragomanError('not-found', `There is no node "${id}"`);
}

/**
 * Copies a request body into a draft, and checks its `_type`, `_qname` and `_features`. Any of those that the body
 * omits is taken from `before`, the stored node. The body's `_doc`, `_system` and `_attachments` are ignored.
 */
export function toDraft(
  input: unknown,
  before: NodeDraft | undefined,
  limits: Limits,
  _doc = before?._doc ?? newId(),
): NodeDraft {
  checkJson(input, limits);
  const {
    _doc: _id,
    _system,
    _attachments,
    _is_association,
    _type,
    _qname,
    _features,
    ...rest
  }: JsonObject = cloneJson(expectObject(input, 'A node'));
  const qname = expectQName('_qname', _qname ?? before?._qname ?? defaultQName(_doc));
  return {
    ...rest,
    _doc,
    _type: expectQName('_type', _type ?? before?._type ?? BASE_TYPE),
    // A default QName in the body may be that of the node that it was copied from.
    _qname: qname.startsWith(defaultQName('')) ? defaultQName(_doc) : qname,
    _features: expectFeatures(_features ?? cloneJson(before?._features) ?? {}),
    ...(before?._attachments && { _attachments: cloneJson(before._attachments) }),
    ...(before?._is_association && { _is_association: true }),
  };
}

function expectQName(key: string, value: unknown): string {
  if (isQName(value)) return value;
  throw new DragomanError('invalid', `${key} must be a QName such as "custom:article", not ${JSON.stringify(value)}`);
}

function expectFeatures(value: unknown): Features {
  const features = expectObject(value, '_features');
  for (const [qname, config] of Object.entries(features))
    expectObject(config, `The config of ${expectQName('A feature', qname)}`);
  return features as Features;
}
