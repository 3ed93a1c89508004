import type { Filter } from '../store/store.ts';
import type { Branch } from './branch.ts';
import type { Engine } from './engine.ts';
import { intercept, type ResolveContext } from './interceptor.ts';
import { approvedId, recordId } from './records.ts';

type Candidates = ResolveContext['candidates'];

/** The nodes that may be rows for these, each with the one that it answers for. */
export async function candidatesFor(engine: Engine, branch: Branch, ids: readonly string[]): Promise<Candidates> {
  const candidates = new Map(ids.map((id) => [id, id]));
  const context: ResolveContext = { operation: 'resolve', caller: branch.caller, branch, candidates };
  await intercept(engine.interceptors, context, async () => {});
  return candidates;
}

/** A query scope that admits only the candidates, and their approved copies. */
export function keptTo({ key }: Branch, candidates: Candidates): Filter {
  return { _id: { $in: [...candidates.keys()].flatMap((id) => [recordId(key, id), approvedId(key, id)]) } };
}
