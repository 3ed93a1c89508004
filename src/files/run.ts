import pLimit from 'p-limit';
import { DragomanError } from '../base/errors.ts';
import { canonicalLocale } from '../base/locale.ts';
import { Glossary } from '../shared/glossary.ts';
import { ServiceError } from '../translate/service-error.ts';
import { createTranslator } from '../translate/translator.ts';
import { Untranslatable } from '../translate/untranslatable.ts';
import type { Config } from './config.ts';
import { type KeptSentence, Lock } from './lock.ts';
import { type Plan, type Policy, planLocale, type Step } from './plan.ts';
import { addToReport, emptyReport, placeOf, type Report } from './report.ts';
import { entriesOf, otherEntries, saveTarget } from './save.ts';
import { Sentences } from './sentences.ts';
import { priceOf, RunningServices } from './service.ts';
import { loadTargets } from './targets.ts';
import { prepareTask, type Task, type Workshop } from './task.ts';
import type { Environment } from './variables.ts';

/** How long an interrupted run waits for the replies that it has already asked for. */
const GRACE_MS = 3000;
const FILES_AT_ONCE = 8;

export interface RunOptions {
  /** `check` and `dry-run` send and write nothing. */
  mode?: 'write' | 'check' | 'dry-run';
  force?: boolean;
  accept?: boolean;
  /** Some of the config's locales; all when left out. */
  locales?: readonly string[];
  environment: Environment;
  /** Ends the run early, keeping what it has paid for. */
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/** Brings every target file up to date. Rejects, having changed nothing, when a file or the service is set up wrongly. */
export async function translateFiles(config: Config, options: RunOptions): Promise<Report> {
  const services = new RunningServices();
  try {
    return await new Run(config, options, await Lock.read(config.folder), services).execute();
  } finally {
    await services.close();
  }
}

class Run {
  readonly #config: Config;
  readonly #options: RunOptions;
  readonly #lock: Lock;
  readonly #services: RunningServices;
  readonly #policy: Policy;
  readonly #sentences: Sentences;
  readonly #report = emptyReport();
  readonly #tasks = new Map<Step, Task>();
  /** Plans whose file has been brought in line with their steps. */
  readonly #saved = new Set<Plan>();
  #done = 0;

  constructor(config: Config, options: RunOptions, lock: Lock, services: RunningServices) {
    const glossary = new Glossary(config.glossary);
    this.#config = config;
    this.#options = options;
    this.#lock = lock;
    this.#services = services;
    this.#policy = { force: options.force, accept: options.accept, serviceType: config.service.type, glossary };
    this.#sentences = new Sentences(lock, glossary, options.force);
  }

  async execute(): Promise<Report> {
    const report = this.#report;
    const { mode = 'write' } = this.#options;
    const locales = chooseLocales(this.#config, this.#options.locales);
    const { targets, warnings } = await loadTargets(this.#config, this.#lock, locales);
    report.warnings = warnings;
    const plans = locales.map(canonicalLocale).flatMap((locale) =>
      planLocale(
        targets.filter(({ to }) => to === locale),
        this.#lock.content.entries.filter((entry) => entry.locale === locale),
        this.#policy,
      ),
    );
    const workshop = mode === 'check' ? undefined : await this.#prepare(plans, mode === 'dry-run');
    if (mode === 'write') await this.#write(plans);
    for (const plan of plans) addToReport(report, plan, this.#saved.has(plan));

    const estimate =
      mode === 'dry-run'
        ? await workshop?.translator.estimate([...this.#tasks.values()].map(({ field }) => field))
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

  /** The service is started, and so needs its key, only when there is something to translate. */
  async #prepare(plans: readonly Plan[], sendsNothing: boolean): Promise<Workshop | undefined> {
    const open = plans.flatMap((plan) => plan.steps.filter(({ work }) => work).map((step) => ({ plan, step })));
    if (open.length === 0) return undefined;
    const [service, ...fallbacks] = await this.#services.start(
      this.#config.service,
      this.#options.environment,
      sendsNothing,
    );
    const workshop: Workshop = {
      translator: createTranslator({ service, fallbacks, memory: this.#sentences, glossary: this.#policy.glossary }),
      sentences: this.#sentences,
      policy: this.#policy,
      isPseudo: (target) => service.isPseudo(target),
    };
    const pseudo = new Set(
      open.filter(({ plan }) => service.isPseudo(plan.target)).map(({ plan }) => plan.target.locale),
    );
    if (pseudo.size > 0)
      this.#report.warnings.push(`${[...pseudo].join(', ')}: this is pseudo-localization, and no real translation`);
    for (const { plan, step } of open) {
      await this.#attempt(plan, step.unit.name, async () =>
        this.#tasks.set(step, await prepareTask(step, plan.target, workshop)),
      );
    }
    return workshop;
  }

  async #write(plans: readonly Plan[]): Promise<void> {
    const { signal, onProgress } = this.#options;
    const stop = (): void => {
      this.#report.interrupted = true;
      void this.#services.close(GRACE_MS);
    };
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    if (this.#tasks.size > 0) onProgress?.(0, this.#tasks.size);
    const inTurn = pLimit(FILES_AT_ONCE);
    const living = plans.filter(({ target }) => target.sourceFile);
    await Promise.all(
      living.map(async (plan) => {
        await Promise.all(plan.steps.map((step) => this.#work(plan, step)));
        await inTurn(() => this.#attempt(plan, '', () => this.#save(plan)));
      }),
    );
    signal?.removeEventListener('abort', stop);
    await this.#services.close(GRACE_MS);
    // A renamed page's translation is deleted only once it is safe under its new name.
    if (this.#saved.size === living.length) {
      for (const plan of plans.filter(({ target }) => !target.sourceFile))
        await this.#attempt(plan, '', () => this.#retire(plan));
    }
    this.#report.written.sort();
    await this.#record(plans);
  }

  async #work(plan: Plan, step: Step): Promise<void> {
    const task = this.#tasks.get(step);
    if (!task) return;
    await this.#attempt(plan, step.unit.name, async () => {
      Object.assign(step, await task.run(), { work: undefined });
      this.#report.translated++;
    });
    if (!this.#report.interrupted) this.#options.onProgress?.(++this.#done, this.#tasks.size);
  }

  async #save(plan: Plan): Promise<void> {
    if (await saveTarget(plan, this.#config.folder, this.#lock)) this.#report.written.push(plan.target.path);
    this.#saved.add(plan);
  }

  async #retire(plan: Plan): Promise<void> {
    if (!plan.holdsHandWork) {
      await this.#config.folder.remove(plan.target.path);
      this.#report.deleted.push(plan.target.path);
    }
    this.#saved.add(plan);
  }

  /** Sentences that are paid for, and in no target yet, are kept as spare. */
  async #record(plans: readonly Plan[]): Promise<void> {
    const locales = new Set(plans.map(({ target }) => target.to));
    const paid: (KeptSentence | undefined)[][] = [
      this.#lock.content.spare.filter(({ locale }) => !locales.has(locale)),
    ];
    for (const plan of plans) {
      for (const step of plan.steps) {
        const task = this.#tasks.get(step);
        if (task && (step.work || !this.#saved.has(plan))) paid.push(await this.#sentences.of(task.field));
      }
    }
    const others = await otherEntries(this.#saved, this.#config, this.#lock);
    await this.#lock.replace({
      entries: others.concat([...this.#saved].flatMap(entriesOf)),
      spare: paid.flat().filter((sentence) => sentence !== undefined),
    });
  }

  /** One key or file that fails holds up no other. */
  async #attempt(plan: Plan, key: string, action: () => Promise<unknown>): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (!(error instanceof ServiceError || error instanceof Untranslatable || error instanceof DragomanError))
        throw error;
      const message =
        error instanceof ServiceError && this.#report.interrupted ? 'The run was interrupted' : error.message;
      this.#report.failed.push({ ...placeOf(plan, key), message });
    }
  }
}

function chooseLocales({ locales, name }: Config, wanted: readonly string[] = locales): string[] {
  const chosen = wanted.map((locale) => {
    const spelled = locales.find((it) => canonicalLocale(it) === canonicalLocale(locale));
    if (spelled) return spelled;
    throw new DragomanError('invalid', `"${locale}" is not among the locales of ${name}`);
  });
  return [...new Set(chosen)];
}
