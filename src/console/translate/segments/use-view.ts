import { useMemo, useRef, useState } from 'preact/hooks';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import type { CursorPosition } from './context.ts';
import { FILTERS, type Filter, hasWarnings, isFound, isUnreviewed } from './review.ts';

/** Which segments are in view, and which of them is open. */
export type SegmentView = {
  filter: Filter;
  search: string;
  narrow(filter: Filter, search: string): void;
  isShown(row: SegmentRow): boolean;
  openId: string | undefined;
  entry: CursorPosition | undefined;
  open(id: string, entry?: CursorPosition): void;
  move(step: 1 | -1, toReview?: boolean): void;
};

/** `rows` are in the order of the page. `open` and `move` stay valid from one render to the next. */
export function useSegmentView(rows: readonly SegmentRow[], initial: Filter): SegmentView {
  const [view, setView] = useState({ filter: initial, search: '' });
  const [cursor, setCursor] = useState<{ id: string; entry?: CursorPosition }>();
  // A row stays in view until the filter is chosen again, so that it does not vanish when it is corrected.
  const ids = useMemo(() => new Set<string>(), [view]);
  const shown = useMemo(() => {
    for (const row of rows)
      if (!ids.has(row.id) && FILTERS[view.filter].has(row) && isFound(row, view.search)) ids.add(row.id);
    return rows.filter(({ id }) => ids.has(id));
  }, [rows, ids]);
  // Until one is chosen, the first row is open, which gives the Tab key a way in.
  // If the open one goes from the source, the row that takes its place is opened, without the focus.
  const latest = useRef<{ shown: SegmentRow[]; openId?: string }>({ shown });
  const place = cursor ? latest.current.shown.findIndex(({ id }) => id === latest.current.openId) : 0;
  const openId = (shown.find(({ id }) => id === cursor?.id) ?? shown[place] ?? shown[0])?.id;
  latest.current = { shown, openId };
  return {
    ...view,
    narrow(filter, search) {
      setView({ filter, search });
      setCursor(undefined);
    },
    isShown: ({ id }) => ids.has(id),
    openId,
    entry: cursor?.id === openId ? cursor?.entry : undefined,
    open: (id, entry) => setCursor({ id, entry }),
    move(step, toReview) {
      const all = step === 1 ? latest.current.shown : latest.current.shown.toReversed();
      const ahead = all.slice(all.findIndex(({ id }) => id === latest.current.openId) + 1);
      const next = ahead.find((row) => !toReview || isUnreviewed(row) || hasWarnings(row));
      if (next) setCursor({ id: next.id, entry: 'end' });
    },
  };
}
