import { type Branch, type Changes, DragomanError, yieldToRequests } from 'dragoman-cms/feature';
import type { TranslationTarget } from '../config.ts';
import type { Task } from '../merge/types.ts';
import type { TranslationPlan } from '../plan.ts';
import { reconcile } from '../reconcile/reconcile.ts';
import { PROGRESS, progressId } from '../records.ts';
import { report, reportRefusal, type ServiceResult } from './report.ts';

/** Requests wait while a commit is worked out, so it holds only so many translations, and so much of their JSON. */
const MOST_A_COMMIT = 8;
const CHARACTERS_A_COMMIT = 200_000;

export type Writer = Pick<Branch, 'write'>;
export type Step = ServiceResult & { target: TranslationTarget };

/** `tasks` are left for the machine. `refusal` is why the repository would not store the translation. */
export type Committed = { target: TranslationTarget; tasks: Task[]; refusal?: string };

/** Takes translations of one master as far as what was heard allows. They share commits, and so syncs of the disk. */
export async function commitSteps(writer: Writer, plan: TranslationPlan, steps: Step[]): Promise<Committed[]> {
  const fitting = steps.length > 1 ? Math.ceil(CHARACTERS_A_COMMIT / JSON.stringify(plan.master).length) : 1;
  const size = Math.min(fitting, MOST_A_COMMIT);
  const committed: Committed[] = [];
  for (let at = 0; at < steps.length; at += size)
    committed.push(...(await commitTogether(writer, plan, steps.slice(at, at + size))));
  return committed;
}

/** When the repository refuses the commit, each is tried alone, so that one bad translation holds up no other. */
async function commitTogether(writer: Writer, plan: TranslationPlan, steps: Step[]): Promise<Committed[]> {
  try {
    return await writer.write(async (changes) => {
      const committed: Committed[] = [];
      for (const step of steps) {
        await yieldToRequests();
        committed.push(await stageStep(changes, plan, step));
      }
      return committed;
    });
  } catch (error) {
    if (!(error instanceof DragomanError) || !['invalid', 'too-large'].includes(error.code)) throw error;
    const committed: Committed[] = [];
    for (const step of steps) {
      if (steps.length > 1) committed.push(...(await commitTogether(writer, plan, [step])));
      else committed.push(await commitRefusal(writer, plan, step.target, error));
    }
    return committed;
  }
}

async function stageStep(changes: Changes, plan: TranslationPlan, { target, ...heard }: Step): Promise<Committed> {
  const before = await changes.records.get(PROGRESS, progressId(changes.branch, target));
  const { progress, tasks } = await reconcile(changes, plan, target, { answers: heard.answers });
  await report(changes, plan, { before, after: progress }, heard);
  return { target, tasks };
}

async function commitRefusal(
  writer: Writer,
  plan: TranslationPlan,
  target: TranslationTarget,
  error: DragomanError,
): Promise<Committed> {
  await writer.write((changes) => reportRefusal(changes, plan, target, error));
  return { target, tasks: [], refusal: error.message };
}
