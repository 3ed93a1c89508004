import { useQuery } from '@tanstack/preact-query';
import { RotateCcw } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { formatPath, type JsonObject, type JsonValue, type Path } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { api } from '../api/client.ts';
import { editable, titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { isEqual, objectAt } from '../lib/json.ts';
import { path } from '../lib/route.ts';
import { useAction } from '../lib/use-action.ts';
import { fileSize } from '../lib/wording.ts';
import { Difference } from '../text/difference.tsx';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { SaveError } from '../ui/notice.tsx';
import { PAGE_ROWS, Pager } from '../ui/table.tsx';
import { toast } from '../ui/toast.tsx';
import { changesBetween, isReference } from './changes.ts';

type Props = {
  node: ContentNode;
  mayRestore: boolean;
  /** The number of the version that a link led to. It is found, marked and scrolled to. */
  linked?: string;
  /** `version` is the one that has the value, whose kinds of blocks give the names. */
  labelFor(path: Path, version?: JsonObject): string;
  onRestore(): Promise<void>;
};

/** What a version is compared by: its content, its features and the names of its files. */
function comparable(version: ContentNode): JsonObject {
  const files = Object.values(version._attachments ?? {}).filter(({ derived }) => !derived);
  const names = files.map(({ filename, length }) => `${filename ?? 'A file'} (${fileSize(length)})`);
  return { ...editable(version), ...(names.length > 0 && { _files: names }) };
}

/** A value as an editor knows it: a reference by its title, and a list of words without its JSON. */
function readable(value: JsonValue | undefined): JsonValue | undefined {
  if (isReference(value)) return titleOf(objectAt(value));
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (Array.isArray(value) && value.every((it) => typeof it !== 'object')) return value.join(', ');
  return isEqual(value, {}) ? 'Set' : value;
}

/** Lists a node's versions, each with its differences from the one before. */
export function History({ node, mayRestore, linked, labelFor, onRestore }: Props): VNode {
  const address = `${useWorkspace().nodePath(node._doc)}/versions`;
  const { changeset } = node._system;
  const [skip, setSkip] = useState(0);
  // One more than is shown, to compare the last with.
  const query = useQuery({
    queryKey: [address, changeset, skip],
    queryFn: () => api.get<List<ContentNode>>(address, { skip, limit: PAGE_ROWS + 1 }),
  });
  const action = useAction();
  const marked = useRef<HTMLLIElement>(null);
  const sought = useRef<string>(undefined);
  // Versions come newest first, so pages are turned until the linked one is there. That is done once for each link.
  useEffect(() => {
    if (!linked || sought.current === linked || !query.data || query.isPlaceholderData) return;
    const next = query.data.rows[PAGE_ROWS]?._system.changeset;
    if (next && Number.parseInt(next, 10) >= Number(linked)) return setSkip(skip + PAGE_ROWS);
    sought.current = linked;
    marked.current?.scrollIntoView({ block: 'nearest' });
  }, [linked, query.data]);

  async function restore(version: string): Promise<void> {
    await api.post(address + path`/${version}/restore`, undefined, { changeset }).finally(onRestore);
    setSkip(0);
    toast(`Version ${Number.parseInt(version, 10)} restored`);
  }

  return (
    <Loaded query={query}>
      {(list) => (
        <div class="card stack">
          <SaveError error={action.error} />
          <ol class="versions">
            {list.rows.slice(0, PAGE_ROWS).map((version, index) => {
              const { changeset: id, modified_by, modified_on } = version._system;
              const name = `Version ${Number.parseInt(id, 10)}`;
              const earlier = list.rows[index + 1];
              const changes = earlier ? changesBetween(comparable(earlier), comparable(version)) : [];
              const isLinked = name === `Version ${linked}`;
              return (
                <li
                  key={id}
                  class="stack tight"
                  aria-label={name}
                  ref={isLinked ? marked : undefined}
                  aria-current={isLinked || undefined}
                >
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
                  {changes.length === 0 && <p class="muted">{earlier ? 'No field changed.' : 'The first version.'}</p>}
                  {changes.map(({ path: at, before, after, isMoved }) => (
                    <div key={`${formatPath(at)} ${after === undefined}`}>
                      <p class="muted">{labelFor(at, after === undefined ? earlier : version)}</p>
                      {isMoved ? 'Moved here' : <Difference brief before={readable(before)} after={readable(after)} />}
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
