import { buffer } from 'node:stream/consumers';
import { checkJson, expectObject } from '../../../base/check-json.ts';
import { DragomanError } from '../../../base/errors.ts';
import { checkLimit } from '../../../base/limits.ts';
import { parseJson } from '../../../base/text.ts';
import { checker } from '../../../base/validation.ts';
import type { Branch, Changes } from '../../../repository/branch.ts';
import type { ContentNode } from '../../../repository/node.ts';
import { isObject, type JsonObject } from '../../../shared/json.ts';
import { type List, listOf } from '../../../store/list.ts';
import { readJsonBody, streamBody } from '../../body.ts';
import type { BranchRequest, CoreBranchRoute } from '../../branch-route.ts';
import { component, NODE, NODE_LIST } from '../../schemas.ts';
import { isMultipart, readParts } from './multipart.ts';

export const DELETION_SCHEMA: JsonObject = {
  type: 'object',
  required: ['_docs'],
  properties: { _docs: { type: 'array', items: { type: 'string' } } },
};

const checkDeletion = checker<{ _docs: string[] }>('The body', DELETION_SCHEMA);

/** Writes all rows in order, in one commit. If one fails, nothing is stored and the error gives its position. */
function writeAll<Row>(
  branch: Branch,
  rows: Row[],
  write: (changes: Changes, row: Row) => Promise<ContentNode>,
): Promise<List<ContentNode>> {
  checkLimit(branch.limits, 'pageRows', rows.length);
  return branch.write(async (changes) => {
    const written: ContentNode[] = [];
    try {
      for (const row of rows) written.push(await write(changes, row));
    } catch (error) {
      if (!(error instanceof DragomanError)) throw error;
      const prefix = `Nothing was written, because of node ${written.length + 1} of ${rows.length}`;
      throw new DragomanError(error.code, `${prefix}. ${error.message}`, { details: error.details });
    }
    return listOf(written);
  });
}

async function readJsonParts({ incoming, limits }: BranchRequest): Promise<unknown[]> {
  const nodes: unknown[] = [];
  let values = 0;
  for await (const { name, bytes } of readParts(incoming, streamBody(incoming, limits, 'nodeBytes'))) {
    const node = parseJson(await buffer(bytes), `The part "${name}"`, limits);
    values += checkJson(node, limits);
    checkLimit(limits, 'nodeValues', values);
    checkLimit(limits, 'pageRows', nodes.push(node));
  }
  return nodes;
}

/** Creates one node from an object, or several from an array or a multipart body. */
async function create(request: BranchRequest): Promise<unknown> {
  const { branch, incoming, limits } = request;
  const body = await (isMultipart(incoming) ? readJsonParts(request) : readJsonBody(incoming, limits));
  if (Array.isArray(body) && body.length > 0)
    return writeAll(branch, body, (changes, node) => changes.create(expectObject(node, 'A node')));
  return branch.write((changes) => changes.create(expectObject(body, 'The body')));
}

/** Replaces several nodes, given as an array or as `{nodes: {id: node}}`. */
function update({ branch, body }: BranchRequest): Promise<List<ContentNode>> {
  const nodes = isObject(body) ? body.nodes : body;
  const rows = Array.isArray(nodes)
    ? nodes.map((node) => [isObject(node) && node._doc, node])
    : Object.entries(expectObject(nodes, '"nodes"'));
  return writeAll(branch, rows, (changes, [address, node]) =>
    changes.update(parseNodeId(branch, address), expectObject(node, 'A node')),
  );
}

/** Accepts an id, a QName, or a reference `node://{platform}/{repository}/{branch}/{id}` into this branch. */
function parseNodeId({ key }: Branch, address: unknown): string {
  if (typeof address !== 'string') throw new DragomanError('invalid', 'A node needs its _doc');
  const [, branch = key, id = address] = /^node:\/\/[^/]*\/([^/]*\/[^/]*)\/(.*)$/.exec(address) ?? [];
  if (branch === key) return id;
  throw new DragomanError('invalid', `${address} is not in the branch ${key}`);
}

/** The write that deletes the nodes in the request's `_docs`. */
export function deletionOf({ body, limits }: BranchRequest): (changes: Changes) => Promise<void> {
  const { _docs } = checkDeletion(body);
  checkLimit(limits, 'pageRows', _docs.length);
  return async (changes) => {
    const nodes = await Promise.all(_docs.map((id) => changes.get(id)));
    // Deleting one node can delete a later one too, as a master does its translations.
    for (const { _doc } of nodes) if (await changes.find(_doc)) await changes.delete(_doc);
  };
}

export const bulkRoutes: CoreBranchRoute[] = [
  {
    method: 'POST',
    path: '/nodes',
    role: 'translator',
    summary: 'Create a node, or all of an array or multipart body of them',
    operation: 'create',
    body: { anyOf: [component('NodeBody'), { type: 'array', items: component('NodeBody') }] },
    reply: { anyOf: [NODE, NODE_LIST] },
    raw: true,
    handle: create,
  },
  {
    method: 'PUT',
    path: '/nodes',
    role: 'translator',
    summary: 'Replace several nodes, or none',
    body: {
      anyOf: [
        { type: 'array', items: NODE },
        { type: 'object', properties: { nodes: { description: 'By id or reference', additionalProperties: NODE } } },
      ],
    },
    reply: NODE_LIST,
    handle: update,
  },
  {
    method: 'POST',
    path: '/nodes/delete',
    role: 'translator',
    summary: 'Delete several nodes, or none',
    body: DELETION_SCHEMA,
    handle: (request) => request.branch.write(deletionOf(request)),
  },
];
