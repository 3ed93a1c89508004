import { type FeatureJob, yieldToRequests } from 'dragoman-cms/feature';
import { type ServiceError, type ServiceLocalePair, translationServices } from 'dragoman-cms/translation';
import { MasterSync, type OpenTasks } from '../jobs/master-sync.ts';
import { allEnded } from '../jobs/translate-master.ts';
import type { TranslationPlan } from '../plan.ts';
import { findProgress } from '../records.ts';
import type { SelectedMaster } from '../selection.ts';
import { failureOf } from '../status/problems.ts';
import type { RunFailure } from './runs.ts';
import { workFor } from './work.ts';

/**
 * Translates a few masters concurrently, so that their segments share provider requests. A translation is stored only
 * once all its text has come back, so a run that is stopped or whose service fails leaves none half done.
 */
export class MasterWindow {
  readonly masters: SelectedMaster[];
  /** Settles when all work has ended. It starts with the window. */
  readonly done: Promise<void>;
  readonly failures: RunFailure[] = [];
  skipped = 0;
  /** Set when a service has failed. The window is then unfinished, and must be run again. */
  serviceFailure: { pairing: ServiceLocalePair; error: ServiceError } | undefined;
  readonly #job: FeatureJob;
  readonly #skips: ServiceLocalePair[];

  constructor(job: FeatureJob, skips: ServiceLocalePair[], masters: SelectedMaster[]) {
    this.#job = job;
    this.#skips = skips;
    this.masters = masters;
    this.done = this.#translate();
    // It may reject before the run awaits it, which must not count as an unhandled rejection.
    this.done.catch(() => {});
  }

  async #translate(): Promise<void> {
    const glossary = await translationServices(this.#job).glossary();
    const work: { plan: TranslationPlan; sync: MasterSync; open: OpenTasks }[] = [];
    for (const master of this.masters) {
      const sync = new MasterSync(this.#job, master.plan, { glossary });
      for await (const open of workFor(this.#job.branch, master, glossary)) {
        work.push({ plan: master.plan, sync, open });
        await yieldToRequests();
      }
    }
    await allEnded(work.map(({ plan, sync, open }) => this.#translateOne(plan, sync, open)));
  }

  async #translateOne(plan: TranslationPlan, sync: MasterSync, open: OpenTasks): Promise<void> {
    const { target, tasks } = open;
    const [service, from, to] = [sync.serviceOf(target), plan.from, target.locale];
    if (tasks.length > 0 && this.#skips.some((it) => it.service === service && it.from === from && it.to === to)) {
      this.skipped++;
      return;
    }
    const error = await sync.translate(open);
    if (error && (!this.serviceFailure || error.fault === 'passing'))
      this.serviceFailure = { pairing: { service, from, to }, error };
    const progress = error ? undefined : await findProgress(this.#job.branch, target);
    if (progress?.state === 'failed')
      this.failures.push({ master: target.master, locale: to, ...(await failureOf(this.#job.branch, plan, progress)) });
  }
}
