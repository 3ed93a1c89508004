import { type Branch, type Changes, type FeatureJob, type Problem, yieldToRequests } from 'dragoman-cms/feature';
import { ServiceError, type ServiceLocalePair, translationServices } from 'dragoman-cms/translation';
import type { AutoTranslateConfig, TranslationTarget } from '../config.ts';
import { withGroupAssignment } from '../coverage/groups.ts';
import { answer } from '../jobs/answer.ts';
import { commitSteps, type Writer } from '../jobs/commit-steps.ts';
import type { Answer, Task } from '../merge/types.ts';
import { languagesOf, serviceFor, type TranslationPlan } from '../plan.ts';
import { findProgress } from '../records.ts';
import type { SelectedMaster } from '../selection.ts';
import { statusOf } from '../status/status.ts';
import type { RunFailure } from './runs.ts';
import { type TranslationWork, workFor } from './work.ts';

type Answers = Map<string, Answer>;

/** Thrown when a master was saved while its text was being translated. That save's own job will translate it. */
class MasterChanged extends Error {}

/**
 * Translates a few masters concurrently, so that their segments share provider requests. A translation is stored only
 * once all its text has come back, so a run that is stopped or whose service fails leaves none half done.
 */
export class MasterWindow {
  readonly failures: RunFailure[] = [];
  skipped = 0;
  /** Set when a service has failed. The window is then unfinished, and must be run again. */
  serviceFailure: { pairing: ServiceLocalePair; error: ServiceError } | undefined;
  readonly #job: FeatureJob;
  readonly #skips: ServiceLocalePair[];

  constructor(job: FeatureJob, skips: ServiceLocalePair[]) {
    this.#job = job;
    this.#skips = skips;
  }

  async translate(masters: SelectedMaster[]): Promise<void> {
    const { branch } = this.#job;
    const plans = new Map<TranslationPlan, TranslationWork[]>();
    for (const master of masters) {
      const work: TranslationWork[] = [];
      for await (const each of workFor(branch, master)) {
        work.push(each);
        await yieldToRequests();
      }
      plans.set(master.plan, work);
    }
    const ends = await Promise.allSettled(
      [...plans].map(([plan, work]) => plan.config && this.#translateMaster(plan, plan.config, work)),
    );
    for (const end of ends) if (end.status === 'rejected' && !(end.reason instanceof MasterChanged)) throw end.reason;
  }

  async #translateMaster(plan: TranslationPlan, config: AutoTranslateConfig, work: TranslationWork[]): Promise<void> {
    const { branch } = this.#job;
    const answered = await Promise.all(
      work.map(async ({ target, tasks }) => ({
        target,
        answers: tasks && (await this.#ask(plan, config, target, tasks)),
      })),
    );
    const writer = withGroupAssignment(this.#whileUnchanged(plan), plan.master._doc);
    for (const { target, answers } of answered) {
      // A hand edit made in the meantime can invalidate an answer and leave a new task, so repeat until none is left.
      for (let next = answers; next; ) {
        const left: Task[] = (await commitSteps(writer, plan, [{ target, answers: next }])).flatMap(
          ({ tasks }) => tasks,
        );
        next = left.length > 0 ? await this.#ask(plan, config, target, left) : undefined;
      }
      if ((await findProgress(branch, target))?.state !== 'failed') continue;
      this.failures.push({ master: target.master, locale: target.locale, ...(await problemOf(branch, plan, target)) });
    }
  }

  /** Has the tasks translated. Undefined if the pairing is skipped or the service fails. */
  async #ask(
    plan: TranslationPlan,
    config: AutoTranslateConfig,
    target: TranslationTarget,
    tasks: Task[],
  ): Promise<Answers | undefined> {
    if (tasks.length === 0) return new Map();
    const { signal } = this.#job;
    const languages = languagesOf(plan, target.locale);
    const { from, to } = languages;
    const service = serviceFor(config, to);
    if (this.#skips.some((it) => it.service === service && it.from === from && it.to === to)) {
      this.skipped++;
      return undefined;
    }
    try {
      const machine = {
        translator: await translationServices(this.#job).translator(service),
        languages,
        options: { background: true, signal },
      };
      const answers = await Promise.all(tasks.map((task) => answer(task, machine)));
      return new Map(answers.map((it) => [it.task.key, it]));
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      if (!this.serviceFailure || error.fault === 'passing')
        this.serviceFailure = { pairing: { service, from, to }, error };
      return undefined;
    }
  }

  /**
   * A writer that throws `MasterChanged` if the master is no longer the planned version. A save supersedes the master's
   * own job, but not a bulk run, which must therefore check.
   */
  #whileUnchanged({ master }: TranslationPlan): Writer {
    const ifUnchanged = async <T>(changes: Changes, work: (changes: Changes) => Promise<T>): Promise<T> => {
      if ((await changes.find(master._doc))?._system.changeset !== master._system.changeset) throw new MasterChanged();
      return work(changes);
    };
    return { write: (work) => this.#job.branch.write((changes) => ifUnchanged(changes, work)) };
  }
}

/** The problem to report for a failed translation: the first in its status that is an actual failure. */
async function problemOf(branch: Branch, plan: TranslationPlan, target: TranslationTarget): Promise<Problem> {
  const [row] = await statusOf(branch, { ...plan, targets: [target] }, false);
  const problem = row?.problems.find(({ code }) => code !== 'stale' && code !== 'edit-replaced');
  const { path = '', code = 'failed', message = 'The translation failed' } = problem ?? {};
  return { path, code, message };
}
