import type { JsonObject } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { objectAt } from '../lib/json.ts';
import { path, withParams } from '../lib/route.ts';
import { api } from './client.ts';
import { readNode, readSchema } from './nodes.ts';
import type { Workspace } from './workspace.ts';

/** The console's page of one version of a node. */
export function versionAddress(id: string, changeset: string): string {
  return withParams(path`#/content/${id}`, { tab: 'history', version: Number.parseInt(changeset, 10) });
}

export function referenceTo({ project }: Workspace, id: string): string {
  return `node://default/${project.repositoryId}/master/${id}`;
}

/**
 * The address by which a text links to a node: its path on the site, or else its reference. A node that is not published
 * gets its reference, since its path still changes with its title and leaves no redirect.
 */
export async function linkTo(workspace: Workspace, id: string): Promise<{ node: ContentNode; href: string }> {
  const node = await readNode(workspace, id);
  const ofType = objectAt(await readSchema(workspace, node._type), '_features');
  const configOf = (qname: string): JsonObject => ({
    ...objectAt(workspace.definition(qname), 'config'),
    ...objectAt(ofType, qname),
    ...node._features[qname],
  });
  const routing = configOf('f:routable');
  const isRoutable = (ofType['f:routable'] ?? node._features['f:routable']) && routing.enabled !== false;
  const isDraft = async (): Promise<boolean> =>
    (await api.get<{ state: string }>(`${workspace.nodePath(node._doc)}/publication`)).state === 'draft';
  if (!isRoutable || typeof node.slug !== 'string' || (await isDraft()))
    return { node, href: referenceTo(workspace, node._doc) };
  const parts = { '{slug}': node.slug, '{locale}': String(configOf('f:locale').locale ?? '') };
  const patterns = objectAt(routing, 'patterns');
  const pattern = String(
    patterns[parts['{locale}']] ?? patterns[parts['{locale}'].split('-')[0] ?? ''] ?? routing.pattern,
  );
  const filledIn = pattern.replace(/\{(slug|locale)\}/g, (name) => parts[name as keyof typeof parts]);
  return { node, href: encodeURI(filledIn.replace(/\/{2,}/g, '/')) };
}
