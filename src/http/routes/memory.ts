import { requireTranslator } from '../../base/actor.ts';
import { checker } from '../../base/validation.ts';
import type { Projects } from '../../repository/projects.ts';
import { type Criteria, readApprovals, readMatchRequest } from '../../services/memory/requests.ts';
import type { Services } from '../../services/services.ts';
import { listOf } from '../../store/list.ts';
import type { Route } from '../route.ts';
import { PAGE_QUERY, textQuery } from '../schemas.ts';
import { tmxRoutes } from './exchange.ts';
import { inProject, type ProjectRequest } from './in-project.ts';

const checkCorrection = checker<{ target: string }>('The correction', {
  type: 'object',
  properties: { target: { type: 'string' } },
  required: ['target'],
});

export function memoryRoutes(services: Services, projects: Projects): Route[] {
  const { memory } = services;
  const routes: Route<ProjectRequest>[] = [
    ...tmxRoutes(services, projects),
    {
      method: 'GET',
      path: '/memory',
      role: 'translator',
      summary: 'Search translation memory',
      query: { ...textQuery('text', 'from', 'to', 'origin', 'by', 'before'), ...PAGE_QUERY },
      handle: ({ project, query: { text, from, to, origin, by, before }, page }) =>
        memory.search(project, { text, from, to, origin, by, before } as Criteria, page()),
    },
    {
      method: 'POST',
      path: '/memory',
      role: 'translator',
      summary: 'Approve translations of sentences',
      async handle({ project, object, actor }) {
        const entries = readApprovals(object().entries);
        for (const { to } of entries) requireTranslator(actor, to);
        return listOf(await memory.approve(project, entries, actor.name));
      },
    },
    {
      method: 'POST',
      path: '/memory/matches',
      role: 'translator',
      summary: 'Find the entries closest to a sentence',
      handle: async ({ project, body }) => listOf(await memory.matches(project, readMatchRequest(body))),
    },
    {
      method: 'POST',
      path: '/memory/prune',
      role: 'admin',
      summary: 'Delete the entries that match',
      handle: async ({ project, object }) => ({ deleted: await memory.prune(project, object()) }),
    },
    {
      method: 'GET',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Read a memory entry',
      handle: ({ project, param }) => memory.get(project, param('id')),
    },
    {
      method: 'PUT',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Correct a memory entry',
      async handle({ project, param, body, actor }) {
        requireTranslator(actor, (await memory.get(project, param('id'))).to);
        return memory.correct(project, param('id'), checkCorrection(body).target, actor.name);
      },
    },
    {
      method: 'DELETE',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Delete a memory entry',
      async handle({ project, param, actor }) {
        requireTranslator(actor, (await memory.get(project, param('id'))).to);
        await memory.delete(project, param('id'));
      },
    },
  ];
  return routes.map((route) => inProject(route, projects));
}
