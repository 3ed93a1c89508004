/** Runs one GraphQL request. Only `routes.ts` imports this, on demand, so the library loads at first use. */
import { DragomanError, type JsonObject } from 'dragoman-cms/feature';
import { execute, GraphQLError, getOperationAST, parse, printSchema, validate } from 'graphql';
import type { Content } from '../cache.ts';
import { checkDeliveryLimit } from '../limits.ts';
import type { Viewer } from '../viewer.ts';
import { Budget, checkDocument, checkNesting, checkVariables } from './cost.ts';
import { type Context, schemaOf } from './schema.ts';

export type Operation = { query: string; variables?: JsonObject | null; operationName?: string | null };

const MAX_TOKENS = 2000;
const MAX_ERRORS = 10;

/** Throws a `DragomanError` for a request that cannot be answered, so that no cache keeps it. */
export async function runOperation(viewer: Viewer, { query, variables, operationName }: Operation): Promise<Content> {
  checkDeliveryLimit('graphqlLength', query.length);
  checkVariables(variables);
  const schema = schemaOf(viewer.dictionary);
  const document = parseQuery(query);
  checkDocument(document);
  const problems = validate(schema, document, undefined, { maxErrors: MAX_ERRORS });
  if (problems.length > 0) refuse(problems);
  if ((getOperationAST(document, operationName || undefined)?.operation ?? 'query') !== 'query')
    throw new DragomanError('invalid', 'This API is read-only; write through the REST API');

  const contextValue: Context = { viewer, budget: new Budget(), locales: new Set() };
  const request = { schema, document, contextValue, variableValues: variables };
  const { data, errors = [] } = await execute({ ...request, operationName: operationName || undefined });
  contextValue.budget.check();
  // What remains after this are stored values that do not fit their field, as after a change of schema.
  for (const { originalError } of errors)
    if (originalError && !(originalError instanceof GraphQLError)) throw originalError;
  if (!data) refuse(errors);
  return {
    body: JSON.stringify({ data, errors: errors.length > 0 ? errors.slice(0, MAX_ERRORS) : undefined }),
    type: 'application/json',
    language: [...contextValue.locales].sort().join(', ') || viewer.chain.locales[0],
  };
}

export function schemaText({ dictionary }: Viewer): string {
  return printSchema(schemaOf(dictionary));
}

function parseQuery(query: string): ReturnType<typeof parse> {
  try {
    checkNesting(query);
    return parse(query, { maxTokens: MAX_TOKENS });
  } catch (error) {
    if (error instanceof GraphQLError) refuse([error]);
    throw error;
  }
}

function refuse(errors: readonly GraphQLError[]): never {
  const places = (error: GraphQLError): string[] => error.locations?.map((it) => `${it.line}:${it.column}`) ?? [];
  const messages = errors.map((error) => [error.message, ...places(error).map((it) => `(${it})`)].join(' '));
  throw new DragomanError('invalid', messages.join('\n'));
}
