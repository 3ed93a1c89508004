/** Bounds the work of one query: first by its text, before it is validated, and then while it runs. */
import { DragomanError, type JsonValue } from 'dragoman-cms/feature';
import {
  type DocumentNode,
  type GraphQLOutputType,
  getNamedType,
  isLeafType,
  Kind,
  Lexer,
  type SelectionSetNode,
  Source,
  TokenKind,
} from 'graphql';
import { checkDeliveryLimit, isWithinDeliveryLimit } from '../limits.ts';

const CHARACTERS_PER_VALUE = 100;

/** Call this before parsing: the parser calls itself for each open bracket, and would overflow its stack. */
export function checkNesting(query: string): void {
  const lexer = new Lexer(new Source(query));
  let depth = 0;
  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) checkDeliveryLimit('graphqlNesting', ++depth);
    else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
  }
}

/** Variables in a URL have passed no limit on a body. */
export function checkVariables(value: JsonValue | undefined, depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  checkDeliveryLimit('graphqlNesting', depth);
  for (const child of Object.values(value)) checkVariables(child, depth + 1);
}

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
