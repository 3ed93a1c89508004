import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { FeatureJob, JobResult } from 'dragoman-cms/feature';
import { SERVICES_CHANGED, ServiceError, translationServices } from 'dragoman-cms/translation';
import pLimit from 'p-limit';
import type { AutoTranslateConfig, TranslationTarget } from '../config.ts';
import { withGroupAssignment } from '../coverage/groups.ts';
import type { Answer, Task } from '../merge/types.ts';
import { languagesOf, serviceFor, type TranslationPlan } from '../plan.ts';
import { answer } from './answer.ts';
import { type Committed, commitSteps, type Step, type Writer } from './commit-steps.ts';
import type { ServiceResult } from './report.ts';

type Failure = Extract<Awaited<JobResult>, { next: 'retry' | 'park' }>;

/** One attempt at a master's job. A save replaces the job, so the plan holds for as long as the attempt may commit. */
export class Attempt {
  readonly failures: Failure[] = [];
  readonly #job: FeatureJob;
  readonly #plan: TranslationPlan;
  readonly #config: AutoTranslateConfig;
  /** New translations all change their master's family, and would only make each other start again. */
  readonly #oneAtATime = pLimit(1);
  /** The steps that will share the next commit. */
  #gathering: { steps: Step[]; committed: Promise<Committed[]> } | undefined;

  constructor(job: FeatureJob, plan: TranslationPlan, config: AutoTranslateConfig) {
    this.#job = job;
    this.#plan = plan;
    this.#config = config;
  }

  serviceOf({ locale }: TranslationTarget): string {
    return serviceFor(this.#config, locale);
  }

  /** Commits what needs no translation, and gives the translations that have text left. */
  async begin(): Promise<Committed[]> {
    const { master, targets } = this.#plan;
    const steps = targets.map((target) => ({ target }));
    const committed = await this.#commit(withGroupAssignment(this.#job.branch, master._doc), steps);
    return committed.filter(({ tasks }) => tasks.length > 0);
  }

  /** A hand edit can make an answer useless while it is on its way, and so leave a new task. */
  async translate(target: TranslationTarget, first: Task[]): Promise<void> {
    for (let tasks = first; tasks.length > 0; ) {
      const asked = tasks;
      const { answers, fault } = await this.#ask(target, asked);
      tasks = await this.#commitSoon({ target, answers, fault });
      if (!fault && isDeepStrictEqual(tasks, asked))
        throw new Error('A merge did not take the answers to its own tasks');
      if (!fault) continue;
      const next = fault.fault === 'passing' ? 'retry' : 'park';
      this.failures.push({ next, error: fault.message, at: fault.retryAt, waitingFor: SERVICES_CHANGED });
      return;
    }
  }

  /** Locales whose answers come at about the same time are committed together. Gives the tasks that are left. */
  async #commitSoon(step: Step): Promise<Task[]> {
    if (!this.#gathering) {
      const steps: Step[] = [];
      const committed = this.#oneAtATime(async () => {
        await nextTurn();
        this.#gathering = undefined;
        return this.#commit(this.#job.branch, steps);
      });
      this.#gathering = { steps, committed };
    }
    const index = this.#gathering.steps.push(step) - 1;
    return (await this.#gathering.committed)[index]?.tasks ?? [];
  }

  async #commit(writer: Writer, steps: Step[]): Promise<Committed[]> {
    const committed = await commitSteps(writer, this.#plan, steps);
    for (const { refusal } of committed) if (refusal) this.failures.push({ next: 'park', error: refusal });
    return committed;
  }

  async #ask(target: TranslationTarget, tasks: Task[]): Promise<ServiceResult> {
    const { background, signal } = this.#job;
    const translator = translationServices(this.#job).translator(this.serviceOf(target));
    const languages = languagesOf(this.#plan, target.locale);
    const results = await Promise.allSettled(
      tasks.map(async (task) =>
        answer(task, { translator: await translator, languages, options: { background, signal } }),
      ),
    );
    const answers = new Map<string, Answer>();
    let fault: ServiceError | undefined;
    for (const result of results) {
      if (result.status === 'fulfilled') answers.set(result.value.task.key, result.value);
      else if (result.reason instanceof ServiceError) fault ??= result.reason;
      else throw result.reason;
    }
    return { answers, fault };
  }
}
