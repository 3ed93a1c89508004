import { isDeepStrictEqual } from 'node:util';
import { type FeatureJob, type JobResult, SERVICES_CHANGED, ServiceError } from 'dragoman-cms/feature';
import pLimit from 'p-limit';
import type { Config, Target } from '../config.ts';
import type { Answer, Task } from '../merge/types.ts';
import { languagesOf, type Plan, serviceFor } from '../plan.ts';
import { answer } from './answer.ts';
import { commitStep, type Heard } from './commit-step.ts';

type Failure = Extract<Awaited<JobResult>, { next: 'retry' | 'park' }>;

/** One attempt at a master's job. A save replaces the job, so the plan holds for as long as the attempt may commit. */
export class Attempt {
  readonly failures: Failure[] = [];
  readonly #job: FeatureJob;
  readonly #plan: Plan;
  readonly #config: Config;
  /** New translations all change their master's family, and would only make each other start again. */
  readonly #oneAtATime = pLimit(1);
  readonly #existing = new Set<Target>();

  constructor(job: FeatureJob, plan: Plan, config: Config) {
    this.#job = job;
    this.#plan = plan;
    this.#config = config;
  }

  serviceOf({ locale }: Target): string {
    return serviceFor(this.#config, locale);
  }

  /** Commits what can be done with what was heard, and gives the tasks that are left. */
  async apply(target: Target, heard?: Heard): Promise<Task[]> {
    const { progress, tasks, refusal } = await commitStep(this.#job.branch, this.#plan, target, heard);
    if (progress.translationId) this.#existing.add(target);
    if (refusal) this.failures.push({ next: 'park', error: refusal });
    return tasks;
  }

  /** A hand edit can make an answer useless while it is on its way, and so leave a new task. */
  async translate(target: Target, first: Task[]): Promise<void> {
    for (let tasks = first; tasks.length > 0; ) {
      const asked = tasks;
      const { answers, fault } = await this.#ask(target, asked);
      const apply = (): Promise<Task[]> => this.apply(target, { answers, fault });
      tasks = await (this.#existing.has(target) ? apply() : this.#oneAtATime(apply));
      if (!fault && isDeepStrictEqual(tasks, asked))
        throw new Error('A merge did not take the answers to its own tasks');
      if (!fault) continue;
      const next = fault.fault === 'passing' ? 'retry' : 'park';
      this.failures.push({ next, error: fault.message, at: fault.retryAt, waitingFor: SERVICES_CHANGED });
      return;
    }
  }

  async #ask(target: Target, tasks: Task[]): Promise<Heard> {
    const { translation, background, signal } = this.#job;
    const translator = translation.translator(this.serviceOf(target));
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
