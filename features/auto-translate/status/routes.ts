import { type FeatureRoute, listOf, PAGE_QUERY } from 'dragoman-cms/feature';
import { targetOf } from 'dragoman-cms/features/translation';
import { planFor } from '../plan.ts';
import { OVERVIEW_BODY, overview } from './overview.ts';
import { statusOf } from './status.ts';

export const statusRoutes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/i18n/status/query',
    role: 'reader',
    summary: 'Find masters, each with the status of its translations',
    query: PAGE_QUERY,
    body: OVERVIEW_BODY,
    handle: overview,
  },
  {
    method: 'GET',
    path: '/nodes/:node/i18n/status',
    role: 'reader',
    summary: 'How far each locale has followed a master',
    query: { all: { type: 'boolean', description: 'Also the translations of other editions' } },
    async handle(request) {
      const { branch, param, query } = request;
      const node = await branch.get(param('node'));
      const master = await branch.get(targetOf(node)?.master ?? node._doc);
      return listOf(await statusOf(request, await planFor(branch, master), query.all === 'true'));
    },
  },
];
