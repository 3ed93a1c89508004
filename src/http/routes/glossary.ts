import type { Projects } from '../../repository/projects.ts';
import type { Services } from '../../services/services.ts';
import type { Route } from '../route.ts';
import { PAGE_QUERY, textQuery } from '../schemas.ts';
import { csvRoutes } from './exchange.ts';
import { inProject, type ProjectRequest } from './in-project.ts';

export function glossaryRoutes(services: Services, projects: Projects): Route[] {
  const { glossaries } = services;
  const routes: Route<ProjectRequest>[] = [
    ...csvRoutes(services),
    {
      method: 'GET',
      path: '/glossary',
      role: 'translator',
      summary: 'List the terms of a glossary',
      query: { ...textQuery('text', 'locale'), ...PAGE_QUERY },
      handle: ({ project, query, page }) => glossaries.list(project, query, page()),
    },
    {
      method: 'POST',
      path: '/glossary',
      role: 'editor',
      summary: 'Add a term',
      handle: ({ project, body }) => glossaries.create(project, body),
    },
    {
      method: 'POST',
      path: '/glossary/bulk',
      role: 'editor',
      summary: 'Add or replace many terms',
      handle: ({ project, object }) => glossaries.upsert(project, object().entries),
    },
    {
      method: 'GET',
      path: '/glossary/:id',
      role: 'translator',
      summary: 'Read a term',
      handle: ({ project, param }) => glossaries.get(project, param('id')),
    },
    {
      method: 'PUT',
      path: '/glossary/:id',
      role: 'editor',
      summary: 'Replace a term',
      handle: ({ project, param, body }) => glossaries.update(project, param('id'), body),
    },
    {
      method: 'DELETE',
      path: '/glossary/:id',
      role: 'editor',
      summary: 'Delete a term',
      handle: ({ project, param }) => glossaries.delete(project, param('id')),
    },
  ];
  return routes.map((route) => inProject(route, projects));
}
