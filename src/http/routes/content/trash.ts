import { recordId } from '../../../repository/records.ts';
import { itemsOf, TRASH } from '../../../repository/trash/deletion.ts';
import { previewDeletion } from '../../../repository/trash/preview.ts';
import { notInTrash, restoreDeletion } from '../../../repository/trash/restore.ts';
import { listOf, listRecords } from '../../../store/list.ts';
import type { CoreBranchRoute } from '../../branch-route.ts';
import { OBJECT, OBJECTS, UNSORTED_PAGE } from '../../schemas.ts';
import { DELETION_SCHEMA, deletionOf } from './bulk.ts';

export const trashRoutes: CoreBranchRoute[] = [
  {
    method: 'GET',
    path: '/trash',
    role: 'translator',
    summary: 'List the deletions that can be undone, newest first',
    query: UNSORTED_PAGE,
    reply: OBJECTS,
    handle({ branch, page }) {
      const query = { ...page(), filter: { branch: branch.key }, sort: { 'row.deletedOn.ms': -1 as const } };
      return listRecords(branch.store, TRASH, query, ({ row }) => row);
    },
  },
  {
    method: 'POST',
    path: '/trash/preview',
    role: 'translator',
    summary: 'List what deleting these nodes would remove and change, without deleting them',
    query: UNSORTED_PAGE,
    body: DELETION_SCHEMA,
    reply: OBJECTS,
    handle: (request) => previewDeletion(request.branch, deletionOf(request), request.page()),
  },
  {
    method: 'GET',
    path: '/trash/:node',
    role: 'translator',
    summary: 'List the nodes that restoring a deletion would bring back',
    query: UNSORTED_PAGE,
    reply: OBJECTS,
    async handle({ branch, param, page }) {
      const id = param('node');
      if (!(await branch.store.get(TRASH, recordId(branch.key, id)))) notInTrash(id);
      const nodes = (await itemsOf(branch, id)).flatMap(({ node, ends }) => (ends ? [] : node));
      return listOf(nodes, page());
    },
  },
  {
    method: 'POST',
    path: '/trash/:node/restore',
    role: 'translator',
    summary: 'Bring a deleted node back, with all that went with it',
    reply: OBJECT,
    handle: ({ branch, param }) => restoreDeletion(branch, param('node')),
  },
];
