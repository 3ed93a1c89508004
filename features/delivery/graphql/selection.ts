import {
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import { checkDeliveryLimit } from '../limits.ts';
import type { Shape } from '../rows.ts';

/**
 * The `fields` and `expand` that answer all that is selected beneath a root field. Its rows are then loaded as for a
 * REST request, a level at a time, and the fields below only read them.
 */
export function shapeOf({ fieldNodes, fragments, returnType, schema }: GraphQLResolveInfo): Shape {
  const [fields, expand] = [new Set<string>(), new Set<string>()];
  let isWhole = false;
  const visit = (set: SelectionSetNode | undefined, type: GraphQLNamedType, path: string[], levels: number): void => {
    for (const selection of set?.selections ?? []) {
      if (selection.kind !== Kind.FIELD) {
        const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments[selection.name.value];
        visit(fragment?.selectionSet, schema.getType(fragment?.typeCondition?.name.value ?? '') ?? type, path, levels);
        continue;
      }
      const field = isObjectType(type) || isInterfaceType(type) ? type.getFields()[selection.name.value] : undefined;
      if (!field) continue;
      const { key } = field.extensions;
      // `_value` may give any property, and `fields` cannot name every key.
      if (path.length === 0 && typeof key === 'string' && /^\w+$/.test(key)) fields.add(key);
      else if (path.length === 0) isWhole = true;
      const inner = getNamedType(field.type);
      const below = typeof key === 'string' ? [...path, key] : path;
      const isNode = isInterfaceType(inner) || (isObjectType(inner) && inner.getInterfaces().length > 0);
      const isReference = isNode && below !== path;
      if (isReference) checkDeliveryLimit('expandDepth', levels + 1);
      if (isReference) expand.add(below.join('.'));
      visit(selection.selectionSet, inner, below, levels + Number(isReference));
    }
  };
  for (const { selectionSet } of fieldNodes) visit(selectionSet, getNamedType(returnType), [], 0);
  return { fields: isWhole ? undefined : [...fields], expand: [...expand] };
}
