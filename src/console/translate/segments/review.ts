/** How far each segment is reviewed, and which segments a filter shows. */
import type { QueueView, SegmentRow } from '../../../shared/replies/translation.ts';
import { wordsOf } from './tokens.ts';

export type Stage = 'machine' | 'reviewed' | 'approved' | 'omitted' | 'joined' | 'pending' | 'stale' | 'failed';

export function stageOf({ state, omitted, joined, approved, writtenBy }: SegmentRow): Stage {
  if (state !== 'current') return state;
  if (omitted) return 'omitted';
  if (joined) return 'joined';
  return approved ? 'approved' : writtenBy === 'person' ? 'reviewed' : 'machine';
}

export function isUnreviewed(row: SegmentRow): boolean {
  return row.state !== 'current' || (row.writtenBy === 'machine' && !row.approved);
}

/** Approving a sentence accepts its warnings. */
export function hasWarnings(row: SegmentRow): boolean {
  return row.warnings.length > 0 && !row.approved;
}

export const FILTERS = {
  all: { label: 'All', has: (): boolean => true },
  changed: { label: 'Changed since approval', has: (row: SegmentRow): boolean => !row.approved && !row.omitted },
  unreviewed: { label: 'Unreviewed', has: isUnreviewed },
  stale: { label: 'Stale', has: ({ state }: SegmentRow): boolean => state === 'stale' || state === 'failed' },
  warnings: { label: 'With warnings', has: hasWarnings },
};

export type Filter = keyof typeof FILTERS;

/** The filter that a translation opens with: that of the queue that it came from, or else what is new since approval. */
export function firstFilter(queue: QueueView, rows: readonly SegmentRow[], isChanged: boolean): Filter {
  if ((queue === 'warnings' || queue === 'stale') && rows.some(FILTERS[queue].has)) return queue;
  return isChanged ? 'changed' : 'all';
}

export function isFound({ source, target = '' }: SegmentRow, search: string): boolean {
  const fold = (text: string): string =>
    text.normalize('NFD').replace(/\p{M}/gu, '').replace(/\s+/g, ' ').toLowerCase();
  return !search || [source, target].some((text) => fold(wordsOf(text)).includes(fold(search)));
}

/** The text that editing starts from. A stale field still has the wording for its earlier source. */
export function shownTarget({ target, state, previous }: SegmentRow): string {
  return target ?? (state === 'stale' ? previous?.target : undefined) ?? '';
}

export type ShownRow = {
  row: SegmentRow;
  number: number;
  startsParagraph: boolean;
  /** The nearest heading above, if that is itself hidden and no earlier row is shown under it. */
  heading?: string;
  /** Its translation answers the next sentence too. */
  answersNext: boolean;
};

/** Lays out those of a field's segments that are shown. */
export function layOut(rows: readonly SegmentRow[], isShown: (row: SegmentRow) => boolean): ShownRow[] {
  const shown: ShownRow[] = [];
  let heading: string | undefined;
  for (const [at, row] of rows.entries()) {
    const isHeading = row.block === 'heading';
    if (isShown(row)) {
      const last = shown.at(-1);
      const startsParagraph = last?.row.paragraph !== row.paragraph || last.number !== at;
      const answersNext = !row.joined && rows[at + 1]?.joined === true;
      shown.push({ row, number: at + 1, startsParagraph, answersNext, heading: isHeading ? undefined : heading });
      heading = undefined;
    } else if (isHeading) heading = wordsOf(row.source);
  }
  return shown;
}

const MEAN_GROUP_SIZE = 37;

/**
 * Cuts rows into groups, each with a key. The ids decide where a group starts, not the positions, so that a sentence
 * added elsewhere does not move the row that is being typed in to another group, which would reset its cursor.
 */
export function inGroups(rows: readonly ShownRow[]): [key: string, rows: ShownRow[]][] {
  let group: ShownRow[] = [];
  const groups: [string, ShownRow[]][] = [['', group]];
  for (const shown of rows) {
    const { id } = shown.row;
    let hash = 0;
    for (let at = 0; at < id.length; at++) hash = (hash * 31 + id.charCodeAt(at)) % MEAN_GROUP_SIZE;
    if (hash === 0) {
      group = [];
      groups.push([id, group]);
    }
    group.push(shown);
  }
  return groups.filter(([, members]) => members.length > 0);
}
