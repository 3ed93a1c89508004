import type { VNode } from 'preact';
import { useWorkbench } from './context.ts';
import { OpenSegment } from './open-segment.tsx';
import { inGroups, type ShownRow } from './review.ts';
import { Segment } from './segment.tsx';
import type { SegmentView } from './use-view.ts';

type Props = { rows: ShownRow[]; view: SegmentView; nameOf(row: ShownRow): string };

/** A field's rows, in groups that the browser skips while they are out of view. */
export function SegmentList({ rows, view, nameOf }: Props): VNode {
  const { drafts, mayEdit } = useWorkbench();
  const isOpen = ({ row }: ShownRow): boolean => mayEdit && row.id === view.openId;

  function segment(shown: ShownRow): VNode {
    const { id } = shown.row;
    const props = {
      ...shown,
      name: nameOf(shown),
      typed: drafts.drafts.get(id)?.target,
      error: drafts.errors.get(id),
      isSaving: drafts.saving.has(id),
    };
    return isOpen(shown) ? <OpenSegment key={id} {...props} entry={view.entry} /> : <Segment key={id} {...props} />;
  }

  return (
    <div>
      {inGroups(rows).map(([key, group]) => (
        <div key={key} class={group.some(isOpen) ? 'segments has-open' : 'segments'} style={{ '--rows': group.length }}>
          {group.map(segment)}
        </div>
      ))}
    </div>
  );
}
