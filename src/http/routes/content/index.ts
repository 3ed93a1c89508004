import { onBranch } from '../../branch-route.ts';
import type { Parts } from '../../parts.ts';
import type { Route } from '../../route.ts';
import { attachmentRoutes } from './attachments.ts';
import { jobRoutes } from './jobs.ts';
import { nodeRoutes } from './nodes.ts';
import { projectRoutes } from './projects.ts';
import { repositoryRoutes } from './repositories.ts';
import { searchRoutes } from './search.ts';
import { versionRoutes } from './versions.ts';

export function contentRoutes({ projects, repositories, jobs }: Parts): Route[] {
  return [
    ...[...nodeRoutes, ...searchRoutes, ...versionRoutes, ...attachmentRoutes].map((route) =>
      onBranch(route, repositories, jobs),
    ),
    ...projectRoutes(projects),
    ...repositoryRoutes(repositories),
    ...jobRoutes(jobs),
  ];
}
