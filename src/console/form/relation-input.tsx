import { useQuery } from '@tanstack/preact-query';
import { SearchX, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject, JsonValue } from '../../shared/json.ts';
import type { ContentNode } from '../../shared/replies/content.ts';
import { findContent, titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/choice.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { SearchBox } from '../ui/inputs.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { NodePicture } from '../ui/picture.tsx';
import { PAGE_ROWS } from '../ui/table.tsx';

type Props = {
  label: string;
  type: JsonValue | undefined;
  value: JsonObject;
  onChange(value: JsonValue | undefined): void;
};

/** The input for a relator property, which refers to another node such as an image. */
export function RelationInput({ label, type, value, onChange }: Props): VNode {
  const { project } = useWorkspace();
  const [isChoosing, setChoosing] = useState(false);
  const id = String(value.id ?? value.ref ?? '')
    .split('/')
    .at(-1);

  function choose(node: ContentNode): void {
    const ref = `node://default/${project.repositoryId}/master/${node._doc}`;
    onChange({ id: node._doc, ref, qname: node._qname, typeQName: node._type, title: titleOf(node) });
    setChoosing(false);
  }

  return (
    <div class="row">
      {id && <NodePicture key={id} id={id} />}
      {id && (
        <a href={path`#/content/${id}`}>
          <bdi>{titleOf(value)}</bdi>
        </a>
      )}
      <Button small aria-label={`Choose ${label}`} onClick={() => setChoosing(true)}>
        Choose…
      </Button>
      {id && <Button small icon={X} label={`Clear ${label}`} onClick={() => onChange(undefined)} />}
      {isChoosing && (
        <Dialog title={`Choose ${label}`} onClose={() => setChoosing(false)}>
          <Chooser type={type} onChoose={choose} />
        </Dialog>
      )}
    </div>
  );
}

function Chooser({ type, onChoose }: { type: JsonValue | undefined; onChoose(node: ContentNode): void }): VNode {
  const workspace = useWorkspace();
  const [search, setSearch] = useState('');
  const types = new Set<JsonValue | undefined>(type && type !== 'n:node' ? [type] : []);
  for (const parent of types)
    for (const { _parent, _qname } of workspace.types) if (_parent === parent) types.add(_qname);
  const filter = types.size > 0 ? { _type: { $in: [...types].map(String) } } : {};
  const query = useQuery({
    queryKey: [workspace.branchPath, 'choices', filter, search],
    queryFn: () => findContent(workspace, { query: filter, search: search || undefined }, { limit: PAGE_ROWS }),
  });
  return (
    <>
      <SearchBox label="Search" value={search} onChange={setSearch} />
      <Loaded query={query}>
        {({ rows }) => (
          <div class="choices">
            {rows.length === 0 && <Empty icon={SearchX} title="Nothing matches" />}
            {rows.map(({ node }) => (
              <Choice
                key={node._doc}
                title={titleOf(node)}
                hint={workspace.nameOf(node._type)}
                onClick={() => onChoose(node)}
              />
            ))}
          </div>
        )}
      </Loaded>
    </>
  );
}
