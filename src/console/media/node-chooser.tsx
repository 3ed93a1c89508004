import { useQuery } from '@tanstack/preact-query';
import { SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentNode } from '../../shared/replies/content.ts';
import { findContent, titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Choice } from '../ui/choice.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { NodePicture } from '../ui/picture.tsx';
import { PAGE_ROWS, Pager } from '../ui/table.tsx';
import { PickerFrame } from './picker-frame.tsx';

/** Lists the nodes of a type and its subtypes to choose from, or all content. A file that is uploaded is chosen. */
export function NodeChooser({ type, onChoose }: { type?: string; onChoose(node: ContentNode): void }): VNode {
  const workspace = useWorkspace();
  const [{ search, skip }, setView] = useState({ search: '', skip: 0 });
  const types = new Set(type ? [type] : []);
  for (const parent of types)
    for (const { _parent, _qname } of workspace.types) if (_parent === parent) types.add(_qname);
  const filter = types.size > 0 ? { _type: { $in: [...types] } } : {};
  const query = useQuery({
    queryKey: [workspace.branchPath, 'media', 'choices', filter, search, skip],
    queryFn: () => findContent(workspace, { query: filter, search: search || undefined }, { skip, limit: PAGE_ROWS }),
  });
  return (
    <PickerFrame
      search={search}
      type={type}
      onSearch={(text) => setView({ search: text, skip: 0 })}
      onChoose={onChoose}
    >
      <Loaded query={query}>
        {(list) => (
          <div class="choices">
            {list.rows.length === 0 && <Empty icon={SearchX} title="Nothing matches" />}
            {list.rows.map(({ node }) => (
              <Choice
                key={node._doc}
                title={titleOf(node)}
                hint={workspace.nameOf(node._type)}
                picture={<NodePicture id={node._doc} />}
                onClick={() => onChoose(node)}
              />
            ))}
            <Pager list={list} onSkip={(next) => setView({ search, skip: next })} />
          </div>
        )}
      </Loaded>
    </PickerFrame>
  );
}
