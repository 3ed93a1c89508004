/** The nodes that should be published together with a text: its images and files, and the items that it refers to. */
import { type UseQueryResult, useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { contentOf, readNodes, titleOf } from '../api/nodes.ts';
import { findPublications, PUBLISHABLE } from '../api/publishing.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import { objectAt } from '../lib/json.ts';
import { Checkbox } from '../ui/checkbox.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { usedIds } from './used-ids.ts';

const MAX_IDS_AT_ONCE = 200;
/** A node that has an attachment and only these fields counts as a file, and is ticked for publishing by default. */
const FILE_FIELDS = ['title', 'alt', 'caption', 'description', 'credit'];

type Dependency = { node: ContentNode; isFile: boolean; isPublishable: boolean };

type Dependencies = {
  query: UseQueryResult<Dependency[]>;
  isChosen(dependency: Dependency): boolean;
  choose(dependency: Dependency, isChosen: boolean): void;
  /** Makes the chosen ones publishable, and returns their ids. */
  prepare(): Promise<string[]>;
};

async function findDependencies(workspace: Workspace, ids: string[]): Promise<Dependency[]> {
  const masters = await readNodes(workspace, ids);
  const translations = await api.post<List<ContentNode>>(
    `${workspace.branchPath}/nodes/query`,
    { '_features.f:translation.master-node-id': { $in: ids }, _type: { $in: masters.map(({ _type }) => _type) } },
    { params: { limit: -1, locale: 'default' } },
  );
  const used = usedIds([...masters, ...translations.rows].map(contentOf), workspace.project.repositoryId);
  const nodes = await readNodes(
    workspace,
    used.filter((id) => !ids.includes(id)),
  );
  const states = new Map<string, string>();
  for (let at = 0; at < nodes.length; at += MAX_IDS_AT_ONCE) {
    const some = nodes.slice(at, at + MAX_IDS_AT_ONCE).map(({ _doc }) => _doc);
    for (const { _doc, state } of await findPublications(workspace, { nodes: some })) states.set(_doc, state);
  }
  return nodes.flatMap((node) => {
    const state = states.get(node._doc);
    const isFile =
      Boolean(node._attachments?.default) && Object.keys(contentOf(node)).every((key) => FILE_FIELDS.includes(key));
    return (isFile ? state !== 'published' : state === 'draft') ? { node, isFile, isPublishable: Boolean(state) } : [];
  });
}

/**
 * What the nodes `ids` use and is not published. Files start out chosen, and other people's drafts do not.
 *
 * A file that becomes publishable is a draft until it is published. So with `isLater`, one that is not publishable is
 * left alone unless delivery is public: all who can read the project get it already.
 */
export function useDependencies(ids: string[], isLater: boolean): Dependencies {
  const workspace = useWorkspace();
  const [choices, setChoices] = useState<Record<string, boolean>>({});
  const isPublic = objectAt(workspace.project, 'delivery').public === true;
  const query = useQuery({
    queryKey: [`${workspace.branchPath}/dependencies`, ids],
    queryFn: () => findDependencies(workspace, ids),
    select: (all) => all.filter(({ isPublishable }) => isPublishable || isPublic || !isLater),
  });
  const isChosen = ({ node, isFile }: Dependency): boolean => choices[node._doc] ?? isFile;
  return {
    query,
    isChosen,
    choose: ({ node }, chosen) => setChoices({ ...choices, [node._doc]: chosen }),
    async prepare() {
      const chosen = query.data?.filter(isChosen) ?? [];
      for (const { node, isPublishable } of chosen)
        if (!isPublishable) await api.post(`${workspace.nodePath(node._doc)}/features/${PUBLISHABLE}`, {});
      return chosen.map(({ node }) => node._doc);
    },
  };
}

export function DependencyChoices({ query, isChosen, choose }: Dependencies): VNode {
  const workspace = useWorkspace();
  return (
    <Loaded query={query}>
      {(all) =>
        all.length > 0 && (
          <fieldset class="field">
            <legend class="label">Publish with it</legend>
            <p class="muted">These are used, and not published. Visitors do not see what is left unticked.</p>
            {all.map((it) => (
              <Checkbox key={it.node._doc} checked={isChosen(it)} onChange={(chosen) => choose(it, chosen)}>
                <bdi>{titleOf(it.node)}</bdi>{' '}
                <span class="muted">{it.isFile ? 'File' : workspace.nameOf(it.node._type)}</span>
              </Checkbox>
            ))}
          </fieldset>
        )
      }
    </Loaded>
  );
}
