import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '../../shared/json.ts';
import { DEFINITION_KINDS, type Definition, type DefinitionKind } from '../../shared/replies/content.ts';
import { BASE_TYPE } from '../node.ts';

export { DEFINITION_KINDS, type Definition, type DefinitionKind } from '../../shared/replies/content.ts';

export function isDefinitionKind(type: unknown): type is DefinitionKind {
  return DEFINITION_KINDS.includes(type as DefinitionKind);
}

export function kindName(kind: DefinitionKind): string {
  return kind.slice('d:'.length);
}

const STRING_LIST = { type: 'array', items: { type: 'string' } };

/** Validates the keys that `Definition` adds to JSON Schema. */
export const DEFINITION_SCHEMA: JsonObject = {
  type: 'object',
  properties: {
    _parent: { type: 'string' },
    type: { const: 'object' },
    mandatoryFeatures: { type: 'object', additionalProperties: { type: 'object' } },
    configSchema: { type: 'object' },
    config: { type: 'object' },
    requires: STRING_LIST,
    excludes: STRING_LIST,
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

/** Whether this write changes a definition in a way that can change the features in force on other nodes. */
export function redefinesFeatures({ node, before }: { node: JsonObject; before?: JsonObject }): boolean {
  const differs = (key: string): boolean => !isDeepStrictEqual(node[key], before?.[key]);
  return isDefinitionKind(node._type) && ['_parent', 'mandatoryFeatures', 'config'].some(differs);
}
