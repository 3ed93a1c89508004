import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import { api } from '../api/client.ts';
import { changeRelease, findPendingReleases, releasesPath } from '../api/publishing.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { count } from '../lib/wording.ts';
import { Loaded } from '../ui/loaded.tsx';
import { toast } from '../ui/toast.tsx';
import type { NodesDialogProps } from './publish-dialog.tsx';
import { RELEASE_FORM } from './release-plan.ts';
import { releaseName } from './release-wording.ts';

const NEW = 'new';

/** Adds nodes to a release that is in preparation, or to a new one. */
export function AddToReleaseDialog({ nodes, onDone, onClose }: NodesDialogProps): VNode {
  const workspace = useWorkspace();
  const ids = nodes.map(({ _doc }) => _doc);
  const query = useQuery({
    queryKey: [releasesPath(workspace), 'pending'],
    queryFn: () => findPendingReleases(workspace),
  });
  const open = query.data?.filter(({ state }) => state === 'open') ?? [];
  const oneOf = [
    ...open.map((it) => ({ const: it._doc, title: releaseName(it) })),
    { const: NEW, title: 'A new release' },
  ];
  const schema = ({ release }: JsonObject): JsonObject => ({
    properties: {
      ...(open.length > 0 && { release: { required: true, oneOf } }),
      ...((release === NEW || open.length === 0) && RELEASE_FORM.properties),
    },
  });

  async function add({ release: id, ...plan }: JsonObject): Promise<void> {
    const release = open.find(({ _doc }) => _doc === id);
    await (release
      ? changeRelease(workspace, release, { nodes: [...new Set([...release.nodes, ...ids])] }).finally(query.refetch)
      : api.post(releasesPath(workspace), { ...plan, nodes: ids }));
    toast('Added to the release');
    await onDone();
  }

  return (
    <Loaded query={query}>
      {() => (
        <FormDialog
          title={`Add ${count(ids.length, 'item')} to a release`}
          verb="Add"
          schema={schema}
          initial={{ release: open[0]?._doc ?? NEW }}
          onSave={add}
          onClose={onClose}
        >
          <p class="muted">The items of a release go live together, once you schedule it under Releases.</p>
        </FormDialog>
      )}
    </Loaded>
  );
}
