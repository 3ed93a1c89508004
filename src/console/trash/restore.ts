import type { RestoreReport } from '../../shared/replies/trash.ts';
import { api, hasCode } from '../api/client.ts';
import { invalidate } from '../api/queries.ts';
import type { Workspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { count } from '../lib/wording.ts';
import { toast } from '../ui/toast.tsx';

/** Restores deletions, given in the order in which they were made, and says how that went. */
export async function restore(workspace: Workspace, ids: string[]): Promise<void> {
  let lost: RestoreReport['notRestored'] = [];
  try {
    for (const id of ids.toReversed()) {
      const report = await api
        .post<RestoreReport>(workspace.branchPath + path`/trash/${id}/restore`)
        .catch((error: Error) => {
          // A node that was deleted along with its folder has no deletion of its own.
          if (ids.length === 1 || !hasCode(error, 'not-found')) throw error;
        });
      // An association between two deleted nodes is restored with the second of them.
      lost = [...lost.filter(({ source, target }) => source !== id && target !== id), ...(report?.notRestored ?? [])];
    }
  } finally {
    await invalidate(workspace.branchPath);
  }
  toast(
    lost.length === 0
      ? 'Restored'
      : `Restored, without ${count(lost.length, 'link')} to a folder or item that is gone or has changed`,
  );
}
