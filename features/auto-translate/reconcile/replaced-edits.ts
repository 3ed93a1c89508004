/** When the report of a replaced hand edit is no longer needed. */
import { isDeepStrictEqual as isSame } from 'node:util';
import { formatPath } from 'dragoman-cms/feature';
import { hasMachineText, summaryOf } from '../merge/state.ts';
import type { MergeField } from '../merge/types.ts';
import type { Progress } from '../records.ts';

/**
 * The reports that outlast a person's write, given the fields before and after it. Those of a field end with the write
 * that corrects the last sentence that had replaced a correction there, or that leaves no machine text in it.
 */
export function stillReplaced(
  reports: Progress['replaced'],
  before: readonly MergeField[],
  after: readonly MergeField[],
): Progress['replaced'] {
  const byPath = (fields: readonly MergeField[]): Map<string, MergeField> =>
    new Map(fields.map((field) => [formatPath(field.path), field]));
  const [old, now] = [byPath(before), byPath(after)];
  return reports.filter(({ path }) => !isCorrectedAgain(old.get(path), now.get(path)));
}

function isCorrectedAgain(before: MergeField | undefined, after: MergeField | undefined): boolean {
  if (!before || !after) return false;
  if (hasMachineText(before.state) && !hasMachineText(after.state)) return true;
  const hasReplaced = ({ state }: MergeField): boolean => (summaryOf(state)?.replaced ?? 0) > 0;
  return isSame(before.source, after.source) && hasReplaced(before) && !hasReplaced(after);
}
