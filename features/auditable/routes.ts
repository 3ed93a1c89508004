import {
  type AuditRecord,
  checkFilter,
  type FeatureRequest,
  type FeatureRoute,
  type Filter,
  type List,
  listRecords,
  listSchema,
  PAGE_QUERY,
} from 'dragoman-cms/feature';
import { AUDIT } from './records.ts';

const TEXT = { type: 'string' };
const RECORDS = listSchema({
  type: 'object',
  properties: {
    action: { enum: ['CREATE', 'UPDATE', 'TOUCH', 'APPROVE', 'DELETE', 'READ', 'QUERY'] },
    time: { type: 'object', properties: { ms: { type: 'integer' }, timestamp: TEXT } },
    paths: { type: 'array', items: TEXT },
    ...Object.fromEntries(
      ['principal', 'feature', 'node', 'qname', 'type', 'master', 'locale', 'changeset'].map((key) => [key, TEXT]),
    ),
  },
});

function find({ branch, page }: FeatureRequest, query: Filter): Promise<List<AuditRecord>> {
  checkFilter(query);
  const filter = { branch: branch.key, $and: [query] };
  return listRecords(branch.store, AUDIT, { sort: { _id: -1 }, ...page(), filter }, (record) => record);
}

/** The records of a node and its translations. A deleted node can be addressed by the `_doc` or QName that it had. */
async function findForNode(request: FeatureRequest): Promise<List<AuditRecord>> {
  const name = request.param('node');
  const id = (await request.branch.find(name))?._doc ?? name;
  return find(request, id.includes(':') ? { qname: id } : { $or: [{ node: id }, { master: id }] });
}

export const routes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/nodes/:node/audit',
    role: 'admin',
    summary: 'The audit records of a node and its translations, newest first',
    query: PAGE_QUERY,
    reply: RECORDS,
    handle: findForNode,
  },
  {
    method: 'POST',
    path: '/audit/query',
    role: 'admin',
    summary: 'Find audit records with a MongoDB query, newest first',
    query: PAGE_QUERY,
    reply: RECORDS,
    body: { type: 'object', description: 'A MongoDB query over the fields of a record' },
    handle: (request) => find(request, request.object()),
  },
];
