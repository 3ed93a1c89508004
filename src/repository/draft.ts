import { checkJson, expectObject } from '../base/check-json.ts';
import { DragomanError } from '../base/errors.ts';
import { newId } from '../base/ids.ts';
import type { JsonObject } from '../base/json.ts';
import { checkLimit, type Limits } from '../base/limits.ts';
import { BASE_TYPE, defaultQName, type Features, isQName, type NodeDraft } from './node.ts';

/**
 * Makes a private copy of a body, with its `_` fields in order. Those that it leaves out stay as they are in `before`.
 * A new node gets a new `_doc`, so a body that was read from another node makes a copy of it.
 */
export function toDraft(
  input: unknown,
  before: NodeDraft | undefined,
  limits: Limits,
  _doc = before?._doc ?? newId(),
): NodeDraft {
  checkLimit(limits, 'nodeValues', checkJson(input, limits));
  const {
    _doc: _id,
    _system,
    _attachments,
    _is_association,
    _type,
    _qname,
    _features,
    ...rest
  }: JsonObject = JSON.parse(JSON.stringify(expectObject(input, 'A node')));
  const qname = qnameOf('_qname', _qname ?? before?._qname ?? defaultQName(_doc));
  return {
    ...rest,
    _doc,
    _type: qnameOf('_type', _type ?? before?._type ?? BASE_TYPE),
    _qname: qname.startsWith(defaultQName('')) ? defaultQName(_doc) : qname,
    _features: featuresOf(_features ?? structuredClone(before?._features) ?? {}),
    ...(before?._attachments && { _attachments: structuredClone(before._attachments) }),
    ...(before?._is_association && { _is_association: true }),
  };
}

function qnameOf(key: string, value: unknown): string {
  if (isQName(value)) return value;
  throw new DragomanError('invalid', `${key} must be a QName such as "custom:article", not ${JSON.stringify(value)}`);
}

function featuresOf(value: unknown): Features {
  const features = expectObject(value, '_features');
  for (const [qname, config] of Object.entries(features))
    expectObject(config, `The config of ${qnameOf('A feature', qname)}`);
  return features as Features;
}
