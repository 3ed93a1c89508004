import { DragomanError } from '../../../base/errors.ts';
import type { Route } from '../../route.ts';

const R = '/repositories/:repository';
const B = `${R}/branches/:branch`;

/**
 * Calls of the Cloud CMS driver for things that Dragoman lacks, keyed by the message of their 501 reply. They need
 * routes because the driver turns a 404 into `null`, which would hide the reason.
 */
const CALLS: Record<string, string[]> = {
  'Dragoman has one branch, "master", which cannot be forked, merged, reset or changed': [
    `POST ${R}/branches`,
    `POST ${R}/branches/reset/:start`,
    `PUT ${B}`,
    `DELETE ${B}`,
    `POST ${B}/merge`,
    ...['merge', 'reset', 'history', 'changes', 'copyfrom'].map((action) => `POST ${B}/${action}/start`),
    `POST ${B}/changes/invalidate`,
    `GET ${B}/changes/export`,
  ],
  "Dragoman has no changesets that span a repository; read a node's versions": [
    `GET ${R}/changesets`,
    `POST ${R}/changesets/query`,
    `GET ${R}/changesets/:changeset`,
    `GET ${R}/changesets/:changeset/nodes`,
  ],
  'Dragoman has no workflows': [
    'POST /workflow/instances/query',
    'GET /workflow/instances/:workflow',
    'DELETE /workflow/instances/:workflow',
    'POST /workflow/tasks/query',
    'POST /editorial/flows/start',
    'GET /editorial/flows/:workflow/task',
    'POST /editorial/flows/:workflow/transition',
  ],
};

export const unsupportedRoutes: Route[] = Object.entries(CALLS).flatMap(([message, calls]) =>
  calls.map((call) => {
    const [method, path] = call.split(' ') as [Route['method'], string];
    const handle = (): never => {
      throw new DragomanError('not-implemented', message);
    };
    return { method, path, role: 'reader', summary: `Answers 501: ${message}`, handle };
  }),
);
