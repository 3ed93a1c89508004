import { useQuery } from '@tanstack/preact-query';
import { RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatPath, isObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { isRichText } from '../../shared/rich-text.ts';
import { api } from '../api/client.ts';
import { editable } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { isEqual, keysOf } from '../lib/json.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { Difference } from '../text/difference.tsx';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { PAGE_ROWS, Pager } from '../ui/table.tsx';
import { toast } from '../ui/toast.tsx';

type Props = { node: ContentNode; mayRestore: boolean; labelFor(path: Path): string; onRestore(): Promise<void> };

function changedPaths(before: JsonValue | undefined, after: JsonValue | undefined, at: Path = []): Path[] {
  if (isEqual(before, after)) return [];
  const isSameLength = Array.isArray(before) && Array.isArray(after) && before.length === after.length;
  const steps = isSameLength
    ? [...before.keys()]
    : isObject(before) && isObject(after)
      ? keysOf(after, before)
      : undefined;
  if (!steps || isRichText(after)) return [at];
  return steps.flatMap((step) => changedPaths(valueAt(before, [step]), valueAt(after, [step]), [...at, step]));
}

/** Lists a node's versions, each with its differences from the one before. */
export function History({ node, mayRestore, labelFor, onRestore }: Props): VNode {
  const address = `${useWorkspace().nodePath(node._doc)}/versions`;
  const { changeset } = node._system;
  const [skip, setSkip] = useState(0);
  // One more than is shown, to compare the last with.
  const query = useQuery({
    queryKey: [address, changeset, skip],
    queryFn: () => api.get<List<ContentNode>>(address, { skip, limit: PAGE_ROWS + 1 }),
  });
  const action = useAction();

  async function restore(version: string): Promise<void> {
    await api.post(address + path`/${version}/restore`, undefined, { changeset }).finally(onRestore);
    setSkip(0);
    toast(`Version ${Number.parseInt(version, 10)} restored`);
  }

  return (
    <Loaded query={query}>
      {(list) => (
        <div class="card stack">
          <ErrorNotice error={action.error} />
          <ol class="versions">
            {list.rows.slice(0, PAGE_ROWS).map((version, index) => {
              const { changeset: id, modified_by, modified_on } = version._system;
              const name = `Version ${Number.parseInt(id, 10)}`;
              const earlier = list.rows[index + 1];
              const paths = earlier ? changedPaths(editable(earlier), editable(version)) : [];
              return (
                <li key={id} class="stack tight" aria-label={name}>
                  <div class="row">
                    <strong>{name}</strong>
                    <span class="muted grow">
                      {modified_by}, <Ago ms={modified_on.ms} />
                    </span>
                    {id === changeset ? (
                      <span class="chip">Current</span>
                    ) : (
                      mayRestore && (
                        <Button small icon={RotateCcw} onClick={() => action.run(() => restore(id))}>
                          Restore
                        </Button>
                      )
                    )}
                  </div>
                  {paths.length === 0 && <p class="muted">{earlier ? 'No field changed.' : 'The first version.'}</p>}
                  {paths.map((at) => (
                    <div key={formatPath(at)}>
                      <p class="muted">{labelFor(at)}</p>
                      <Difference before={valueAt(earlier, at)} after={valueAt(version, at)} />
                    </div>
                  ))}
                </li>
              );
            })}
          </ol>
          <Pager list={{ ...list, rows: list.rows.slice(0, PAGE_ROWS) }} onSkip={setSkip} />
        </div>
      )}
    </Loaded>
  );
}
