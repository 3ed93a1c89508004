import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '../../base/json.ts';
import { BASE_TYPE, type Features } from '../node.ts';

export const DEFINITION_KINDS = ['d:type', 'd:feature', 'd:association'] as const;
export type DefinitionKind = (typeof DEFINITION_KINDS)[number];

/** JSON Schema for a node's properties, with these keys beside it. */
export type Definition = JsonObject & {
  _type: DefinitionKind;
  _qname: string;
  _parent?: string;
  mandatoryFeatures?: Features;
  /** Features: the schema of their config, and the config that a node's own is laid over. */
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

export function isDefinitionKind(type: unknown): type is DefinitionKind {
  return DEFINITION_KINDS.includes(type as DefinitionKind);
}

export function kindName(kind: DefinitionKind): string {
  return kind.slice('d:'.length);
}

const names = { type: 'array', items: { type: 'string' } };

/** What the keys of `Definition` must look like. */
export const DEFINITION_SCHEMA: JsonObject = {
  type: 'object',
  properties: {
    _parent: { type: 'string' },
    type: { const: 'object' },
    mandatoryFeatures: { type: 'object', additionalProperties: { type: 'object' } },
    configSchema: { type: 'object' },
    config: { type: 'object' },
    requires: names,
    excludes: names,
    cascade: { type: 'boolean' },
    managed: { type: 'boolean' },
  },
};

export const OWNED = 'a:owned';

export const CORE_DEFINITIONS: Definition[] = [
  { _type: 'd:type', _qname: BASE_TYPE, title: 'Node', description: 'Takes any JSON.' },
  { _type: 'd:type', _qname: 'n:root', title: 'Root', description: 'The node at which paths start.' },
  { _type: 'd:association', _qname: 'a:linked', title: 'Linked', description: 'Either end outlives the other.' },
  {
    _type: 'd:association',
    _qname: OWNED,
    title: 'Owned',
    description: 'The target is deleted with its owner, and only so.',
    cascade: true,
  },
];

/** Whether the update of a node can change the features of others, without a write to any of them. */
export function redefinesFeatures({ node, before }: { node: JsonObject; before?: JsonObject }): boolean {
  const differs = (key: string): boolean => !isDeepStrictEqual(node[key], before?.[key]);
  return isDefinitionKind(node._type) && ['_parent', 'mandatoryFeatures', 'config'].some(differs);
}
