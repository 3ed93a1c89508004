/**
 * Makes the creation of an association conflict with a concurrent deletion of one of its ends, so that no association
 * is left pointing at a deleted node. Creating one writes a mark of each end, and deleting a node reads all its marks.
 *
 * A node starts with one mark, which counts its associations. Writes to one record wait for each other, so a node that
 * has had many, such as a folder, also gets stripes: further marks, of which each commit writes only one.
 */
import { randomInt } from 'node:crypto';
import type { Transaction } from '../../store/transaction.ts';
import { ASSOCIATED, NODES } from '../records.ts';

const ASSOCIATIONS_BEFORE_STRIPES = 8;
/** Never lower this: a deletion must read every stripe that a commit could have written. */
const STRIPES = 32;

const stripes = new WeakMap<Transaction, number>();
let lastStripe = randomInt(STRIPES);

/** Marks the node with this record id as an end of a new association. */
export async function markAssociated(records: Transaction, id: string): Promise<void> {
  // No other commit can know a node that this one creates.
  if (records.wasAbsent(NODES, id)) return records.put(ASSOCIATED, id, { count: 1 });
  const count = (await records.get(ASSOCIATED, id))?.count ?? 0;
  if (count < ASSOCIATIONS_BEFORE_STRIPES) records.put(ASSOCIATED, id, { count: count + 1 });
  else records.put(ASSOCIATED, `${id}/${stripeOf(records)}`, {});
}

/** Deletes a node's marks, and returns whether it had any. Call it before looking for the node's associations. */
export async function clearMarks(records: Transaction, id: string): Promise<boolean> {
  const mark = await records.get(ASSOCIATED, id);
  if (!mark) return false;
  const isStriped = (mark.count ?? 0) >= ASSOCIATIONS_BEFORE_STRIPES;
  const ids = [id, ...Array.from({ length: isStriped ? STRIPES : 0 }, (_, stripe) => `${id}/${stripe}`)];
  await Promise.all(ids.map((it) => records.get(ASSOCIATED, it)));
  for (const it of ids) records.delete(ASSOCIATED, it);
  return true;
}

/** Commits take the stripes in turn, so that concurrent ones of this process write different records. */
function stripeOf(records: Transaction): number {
  if (!stripes.has(records)) stripes.set(records, ++lastStripe % STRIPES);
  return stripes.get(records) as number;
}
