import {
  checker,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  hasCode,
  type JsonObject,
  Reply,
} from 'dragoman-cms/feature';
import { cached, cacheHeaders } from '../cache.ts';
import { COMMON, parseObject, refuseUnknown } from '../parameters.ts';
import { openBranchViewer, openViewer, type Viewer } from '../viewer.ts';
import type { Operation } from './execute.ts';

const BODY: JsonObject = {
  type: 'object',
  required: ['query'],
  properties: {
    query: { type: 'string' },
    variables: { type: ['object', 'null'], additionalProperties: true },
    operationName: { type: ['string', 'null'] },
  },
};

const IN_URL: Record<string, JsonObject> = {
  query: { type: 'string', required: true },
  variables: { type: 'string', description: 'A JSON object' },
  operationName: { type: 'string' },
  extensions: { type: 'string', description: 'Some clients send it; it is ignored' },
};

const REPLY: JsonObject = {
  type: 'object',
  properties: {
    data: { type: 'object', additionalProperties: true },
    errors: { type: 'array', items: { type: 'object' } },
  },
};

const checkOperation = checker<Operation>('The GraphQL request', BODY);

function operationOf({ incoming, query, param, body }: FeatureRequest): Operation {
  if (incoming.method === 'POST') return checkOperation(body);
  const variables =
    query.variables && query.variables !== 'null' ? parseObject('variables', query.variables) : undefined;
  return { query: param('query'), variables, operationName: query.operationName };
}

/** Adds `errors` to a refusal, which is where GraphQL clients look for the cause. */
async function answer(viewer: Viewer, work: () => Promise<Reply>): Promise<Reply> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof DragomanError && (hasCode(error, 'invalid') || hasCode(error, 'too-large')))) throw error;
    const { code, message } = error;
    const errors = message.split('\n').map((line) => ({ message: line, extensions: { code } }));
    const headers = { ...cacheHeaders(viewer), 'cache-control': 'no-store' };
    return Reply.json({ error: true, code, message, errors }, code === 'invalid' ? 400 : 413, headers);
  }
}

function routesFor(method: 'GET' | 'POST'): FeatureRoute[] {
  const { fields: _, expand: __, preview = {}, ...common } = COMMON;
  const query = { ...common, ...(method === 'GET' && IN_URL) };
  const shared = { method, path: '/graphql', reply: REPLY, ...(method === 'POST' && { body: BODY }) };
  return [
    {
      ...shared,
      prefix: 'delivery',
      role: 'anyone',
      acceptsToken: true,
      summary: 'Query published nodes with GraphQL',
      query: { ...query, preview },
      async handle(request) {
        const [viewer, { runOperation }] = [await openViewer(request), await import('./execute.ts')];
        return answer(viewer, () => {
          refuseUnknown(request.query, { ...query, preview });
          const operation = operationOf(request);
          return cached(request, viewer, () => runOperation(viewer, operation), JSON.stringify(request.body));
        });
      },
    },
    {
      ...shared,
      role: 'reader',
      summary: 'Query nodes with GraphQL, with drafts for the roles that see them',
      query,
      async handle(request) {
        const [viewer, { runOperation }] = [await openBranchViewer(request), await import('./execute.ts')];
        return answer(viewer, async () => {
          const { body, language } = await runOperation(viewer, operationOf(request));
          const type = 'application/json; charset=utf-8';
          return new Reply(body, { 'content-type': type, ...(language && { 'content-language': language }) });
        });
      },
    },
  ];
}

export const graphqlRoutes: FeatureRoute[] = [
  ...routesFor('GET'),
  ...routesFor('POST'),
  {
    method: 'GET',
    path: '/graphql/schema',
    role: 'reader',
    summary: "The GraphQL schema, in GraphQL's schema language",
    reply: { type: 'string', contentMediaType: 'text/plain' },
    async handle(request) {
      const { schemaText } = await import('./execute.ts');
      return new Reply(schemaText(await openBranchViewer(request)), { 'content-type': 'text/plain; charset=utf-8' });
    },
  },
];
