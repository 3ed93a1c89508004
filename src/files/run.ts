import pLimit from 'p-limit';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import type { Environment } from '../base/variables.ts';
import { Glossary } from '../shared/glossary.ts';
import { ServiceError } from '../translate/service-error.ts';
import { createTranslator } from '../translate/translator.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import type { Config } from './config.ts';
import { Lock, type StoredSegment } from './lock.ts';
import { LockMemory } from './lock-memory.ts';
import { markPartialLocales } from './partial-locales.ts';
import { type FilePlan, type PlanPolicy, planLocale, type UnitPlan } from './plan.ts';
import { addToReport, emptyReport, locationOf, type RunReport } from './report.ts';
import { entriesOf, otherEntries, saveTarget } from './save.ts';
import { priceOf, RunningServices } from './service.ts';
import { loadTargets } from './targets.ts';
import { prepareTask, type TaskContext, type TranslationTask } from './task.ts';

/** How long an interrupted run waits for requests in flight, which are already paid for. */
const GRACE_MS = 3000;
const FILES_AT_ONCE = 8;

export interface RunOptions {
  /** `check` and `dry-run` send and write nothing. */
  mode?: 'write' | 'check' | 'dry-run';
  force?: boolean;
  accept?: boolean;
  /** Also removes the keys that only a target has. */
  prune?: boolean;
  /** Limits the run to these locales of the config. */
  locales?: readonly string[];
  environment: Environment;
  /** Stops the run early. Translations received so far are saved. */
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/**
 * Brings every target file up to date. If a file or the service config is invalid, rejects before changing anything.
 */
export async function translateFiles(config: Config, options: RunOptions): Promise<RunReport> {
  const services = new RunningServices();
  try {
    return await new TranslateRun(config, options, await Lock.read(config.folder), services).execute();
  } finally {
    await services.close();
  }
}

/** One call of `translateFiles`: load the files, plan each key, translate, save each file, rewrite the lock. */
class TranslateRun {
  readonly #config: Config;
  readonly #options: RunOptions;
  readonly #lock: Lock;
  readonly #services: RunningServices;
  readonly #policy: PlanPolicy;
  readonly #memory: LockMemory;
  readonly #report = emptyReport();
  readonly #tasks = new Map<UnitPlan, TranslationTask>();
  /** Plans that have been applied to their file. */
  readonly #saved = new Set<FilePlan>();
  #done = 0;

  constructor(config: Config, options: RunOptions, lock: Lock, services: RunningServices) {
    const glossary = new Glossary(config.glossary);
    this.#config = config;
    this.#options = options;
    this.#lock = lock;
    this.#services = services;
    this.#policy = { force: options.force, accept: options.accept, serviceType: config.service.type, glossary };
    this.#memory = new LockMemory(lock, glossary, options.force);
  }

  async execute(): Promise<RunReport> {
    const report = this.#report;
    const { mode = 'write' } = this.#options;
    const locales = chooseLocales(this.#config, this.#options.locales);
    const { targets, warnings } = await loadTargets(this.#config, this.#lock, locales, this.#options.prune);
    report.warnings = [...warnings, ...markPartialLocales(this.#config, targets, this.#lock.content.entries)];
    const plans = locales.map(canonicalLocale).flatMap((locale) =>
      planLocale(
        targets.filter(({ to }) => to === locale),
        this.#lock.content.entries.filter((entry) => entry.locale === locale),
        this.#policy,
      ),
    );
    const taskContext = mode === 'check' ? undefined : await this.#prepare(plans, mode === 'dry-run');
    if (mode === 'write') await this.#write(plans);
    for (const plan of plans) addToReport(report, plan, this.#saved.has(plan));

    const estimate =
      mode === 'dry-run'
        ? await taskContext?.translator.estimate([...this.#tasks.values()].map(({ field }) => field))
        : undefined;
    const { requests, characters, cost = 0 } = { ...this.#services.spent, ...estimate };
    const price = priceOf(this.#config.service);
    const behind = mode === 'check' ? [report.missing, report.outdated, report.stale, report.obsolete] : [];
    const ok = !report.interrupted && [report.failed, ...behind].every((list) => list.length === 0);
    return {
      ...report,
      ok,
      requests,
      characters,
      cost: price || characters === 0 ? Number(cost.toFixed(6)) : null,
      currency: price?.currency,
    };
  }

  /** Creates a task for each pending unit. The service starts, and so needs its API key, only if there is one. */
  async #prepare(plans: readonly FilePlan[], sendsNothing: boolean): Promise<TaskContext | undefined> {
    const pending = plans.flatMap((plan) => plan.steps.filter(({ action }) => action).map((step) => ({ plan, step })));
    if (pending.length === 0) return undefined;
    const [service, ...fallbacks] = await this.#services.start(
      this.#config.service,
      this.#options.environment,
      sendsNothing,
    );
    const taskContext: TaskContext = {
      translator: createTranslator({ service, fallbacks, memory: this.#memory, glossary: this.#policy.glossary }),
      memory: this.#memory,
      policy: this.#policy,
      isPseudo: (target) => service.isPseudo(target),
    };
    const pseudo = new Set(
      pending.filter(({ plan }) => service.isPseudo(plan.target)).map(({ plan }) => plan.target.locale),
    );
    if (pseudo.size > 0)
      this.#report.warnings.push(`${[...pseudo].join(', ')}: this is pseudo-localization, and no real translation`);
    for (const { plan, step } of pending) {
      await this.#attempt(plan, step.unit.name, async () =>
        this.#tasks.set(step, await prepareTask(step, plan.target, taskContext)),
      );
    }
    return taskContext;
  }

  async #write(plans: readonly FilePlan[]): Promise<void> {
    const { signal, onProgress } = this.#options;
    const stop = (): void => {
      this.#report.interrupted = true;
      void this.#services.close(GRACE_MS);
    };
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    if (this.#tasks.size > 0) onProgress?.(0, this.#tasks.size);
    const limit = pLimit(FILES_AT_ONCE);
    const withSource = plans.filter(({ target }) => target.sourceFile);
    await Promise.all(
      withSource.map(async (plan) => {
        await Promise.all(plan.steps.map((step) => this.#runTask(plan, step)));
        await limit(() => this.#attempt(plan, '', () => this.#save(plan)));
      }),
    );
    signal?.removeEventListener('abort', stop);
    await this.#services.close(GRACE_MS);
    // Delete orphans only if every save succeeded: a renamed page's translation must first exist under its new name.
    if (this.#saved.size === withSource.length) {
      for (const plan of plans.filter(({ target }) => !target.sourceFile))
        await this.#attempt(plan, '', () => this.#deleteOrphan(plan));
    }
    this.#report.written.sort();
    await this.#rewriteLock(plans);
  }

  async #runTask(plan: FilePlan, step: UnitPlan): Promise<void> {
    const task = this.#tasks.get(step);
    if (!task) return;
    await this.#attempt(plan, step.unit.name, async () => {
      Object.assign(step, await task.run(), { action: undefined });
      this.#report.translated++;
    });
    if (!this.#report.interrupted) this.#options.onProgress?.(++this.#done, this.#tasks.size);
  }

  async #save(plan: FilePlan): Promise<void> {
    if (await saveTarget(plan, this.#config.folder, this.#lock)) this.#report.written.push(plan.target.path);
    this.#saved.add(plan);
  }

  async #deleteOrphan(plan: FilePlan): Promise<void> {
    if (!plan.hasHandEdits) {
      await this.#config.folder.remove(plan.target.path);
      this.#report.deleted.push(plan.target.path);
    }
    this.#saved.add(plan);
  }

  /** Writes the final lock. Segments that were paid for but reached no target file are kept as `spare`. */
  async #rewriteLock(plans: readonly FilePlan[]): Promise<void> {
    const locales = new Set(plans.map(({ target }) => target.to));
    const paid: (StoredSegment | undefined)[][] = [
      this.#lock.content.spare.filter(({ locale }) => !locales.has(locale)),
    ];
    for (const plan of plans) {
      for (const step of plan.steps) {
        const task = this.#tasks.get(step);
        if (task && (step.action || !this.#saved.has(plan))) paid.push(await this.#memory.storedFor(task.field));
      }
    }
    const others = await otherEntries(this.#saved, this.#config, this.#lock);
    await this.#lock.replace({
      entries: others.concat([...this.#saved].flatMap(entriesOf)),
      spare: paid.flat().filter((sentence) => sentence !== undefined),
    });
  }

  /** Runs `action`, and reports an expected error as a failure of this key, so that the other keys go on. */
  async #attempt(plan: FilePlan, key: string, action: () => Promise<unknown>): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof ServiceError || error instanceof Untranslatable || error instanceof DragomanError))
        throw error;
      const message =
        error instanceof ServiceError && this.#report.interrupted ? 'The run was interrupted' : error.message;
      this.#report.failed.push({ ...locationOf(plan, key), message });
    }
  }
}

/** Maps the requested locales to the config's spelling. Throws for one that the config lacks. */
function chooseLocales({ locales, name }: Config, wanted: readonly string[] = locales): string[] {
  const chosen = wanted.map((locale) => {
    const spelled = locales.find((it) => canonicalLocale(it) === canonicalLocale(locale));
    if (spelled) return spelled;
    throw new DragomanError('invalid', `"${locale}" is not among the locales of ${name}`);
  });
  return [...new Set(chosen)];
}
