import { ChevronLeft, ChevronRight } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import { number } from '../lib/wording.ts';
import { Button } from './button.tsx';

export const PAGE_ROWS = 25;

/** At phone width each row becomes a block. An empty heading is for buttons, and an element for tick boxes. */
export function Table({ columns, children }: { columns: (string | VNode)[]; children: ComponentChildren }): VNode {
  return (
    <table class="table">
      <thead>
        <tr>
          {columns.map((name) => (
            <th
              key={typeof name === 'string' ? name : 'tick'}
              scope="col"
              class={typeof name === 'string' ? undefined : 'tick'}
            >
              {name || <span class="visually-hidden">Actions</span>}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}

export function Pager({ list, onSkip }: { list: List<unknown>; onSkip(skip: number): void }): VNode | null {
  const { offset, rows, total_rows } = list;
  const end = offset + rows.length;
  const isPastEnd = offset > 0 && rows.length === 0;
  // Go back to the last page if this one is past the end, as after deleting its only row.
  useEffect(() => {
    if (isPastEnd) onSkip(Math.max(0, Math.ceil(total_rows / PAGE_ROWS) - 1) * PAGE_ROWS);
  }, [isPastEnd, total_rows]);
  if (offset === 0 && end >= total_rows) return null;
  return (
    <div class="pager">
      <span class="muted">
        {number(Math.min(offset + 1, end))}–{number(end)} of {number(total_rows)}
      </span>
      <Button
        icon={ChevronLeft}
        label="Previous page"
        disabled={offset === 0}
        onClick={() => onSkip(Math.max(0, offset - PAGE_ROWS))}
      />
      <Button icon={ChevronRight} label="Next page" disabled={end >= total_rows} onClick={() => onSkip(end)} />
    </div>
  );
}

type PagedProps<T> = {
  list: List<T>;
  columns: (string | VNode)[];
  /** Stands in for a table without rows. */
  empty?: ComponentChildren;
  onSkip(skip: number): void;
  children(row: T): VNode;
};

export function PagedTable<T>({ list, columns, empty, onSkip, children }: PagedProps<T>): VNode {
  return (
    <>
      {list.total_rows === 0 ? empty : <Table columns={columns}>{list.rows.map(children)}</Table>}
      <Pager list={list} onSkip={onSkip} />
    </>
  );
}
