import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Languages } from '../pair.ts';
import type { TermFinder } from '../terms.tsx';
import type { SegmentDrafts } from './drafts.ts';

/** Where the cursor goes in a segment that has just been opened: to its end, or to a point of the window. */
export type CursorPosition = 'end' | { left: number; top: number };

/** What the rows of a translation share. It must stay the same object, or every row is drawn again. */
export type WorkbenchState = {
  languages: Languages;
  mayEdit: boolean;
  drafts: SegmentDrafts;
  findTerms: TermFinder;
  /** Whether the source still has the segment with this id. */
  exists(id: string): boolean;
  /** Without an `entry` the focus stays where it is. */
  open(id: string, entry?: CursorPosition): void;
  /** Opens the next or previous segment in view; with `toReview`, the nearest that is unreviewed or has warnings. */
  move(step: 1 | -1, toReview?: boolean): void;
  reload(): Promise<void>;
};

export const WorkbenchContext = createContext<WorkbenchState | undefined>(undefined);

export function useWorkbench(): WorkbenchState {
  return useContext(WorkbenchContext) as WorkbenchState;
}
