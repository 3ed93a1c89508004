/** Bounds the work of one query: first by its text, before it is validated, and then while it runs. */
import { DragomanError, type JsonValue } from 'dragoman-cms/feature';
import {
  type DocumentNode,
  type GraphQLOutputType,
  getNamedType,
  isLeafType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import { checkDeliveryLimit, isWithinDeliveryLimit } from '../limits.ts';

const CHARACTERS_PER_VALUE = 100;

/** Counts fields with each fragment written out, and stops at the limit, so nested fragments cannot multiply the work. */
export function checkDocument({ definitions }: DocumentNode): void {
  const fragments = new Map(
    definitions.flatMap((it) => (it.kind === Kind.FRAGMENT_DEFINITION ? [[it.name.value, it.selectionSet]] : [])),
  );
  const roots = new Set<string>();
  let count = 0;
  const visit = (set: SelectionSetNode | undefined, depth: number, isIntrospection: boolean): void => {
    for (const selection of set?.selections ?? []) {
      checkDeliveryLimit('graphqlFields', ++count);
      if (selection.kind === Kind.FRAGMENT_SPREAD) visit(fragments.get(selection.name.value), depth, isIntrospection);
      else if (selection.kind === Kind.INLINE_FRAGMENT) visit(selection.selectionSet, depth, isIntrospection);
      else {
        const { name, alias } = selection;
        checkDeliveryLimit('graphqlDepth', depth);
        if (depth === 1) checkDeliveryLimit('graphqlRoots', roots.add((alias ?? name).value).size);
        // The library resolves these fields itself, outside the budget.
        if (isIntrospection && alias) throw new DragomanError('invalid', 'Introspection takes no aliases');
        visit(selection.selectionSet, depth + 1, isIntrospection || name.value.startsWith('__'));
      }
    }
  };
  for (const it of definitions) if (it.kind === Kind.OPERATION_DEFINITION) visit(it.selectionSet, 1, false);
}

/** The size of a reply so far. Aliases and long arrays can make it far larger than the rows that were loaded. */
export class Budget {
  #spent = 0;

  /** Returns the value, or null once the limit is passed, which ends the query sooner than an error for each field. */
  spend(value: JsonValue | undefined, type: GraphQLOutputType): JsonValue | undefined {
    if (!isWithinDeliveryLimit('graphqlCost', this.#spent)) return null;
    this.#spent += Array.isArray(value) ? 1 + value.length : 1;
    if (value && isLeafType(getNamedType(type)))
      this.#spent += (typeof value === 'string' ? value : JSON.stringify(value)).length / CHARACTERS_PER_VALUE;
    return value;
  }

  /** Throws `too-large` if the limit has been passed. */
  check(): void {
    checkDeliveryLimit('graphqlCost', this.#spent);
  }
}
