/** The translate loop, which a save's job and a bulk run share: merge, ask the service, merge again and commit. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Changes, DragomanError, type FeatureJob, yieldToRequests } from 'dragoman-cms/feature';
import { ServiceError, type Translator, translationServices } from 'dragoman-cms/translation';
import pLimit from 'p-limit';
import type { TranslationTarget } from '../config.ts';
import { assignGroup } from '../coverage/groups.ts';
import type { Glossary } from '../glossary-terms.ts';
import type { Answer, Task } from '../merge/types.ts';
import { languagesOf, serviceFor, type TranslationPlan } from '../plan.ts';
import { reconcile } from '../reconcile/reconcile.ts';
import { PROGRESS, progressId } from '../records.ts';
import { answer } from './answer.ts';
import { report, reportRefusal, type ServiceResult } from './report.ts';

/** Staging a commit delays requests, so one commit is limited in its translations and in the size of their JSON. */
const TRANSLATIONS_PER_COMMIT = 32;
const CHARACTERS_PER_COMMIT = 500_000;
/** Answers go in smaller commits, so that the store writes one while the next is staged. */
const CHARACTERS_PER_ANSWER_COMMIT = 80_000;

type Step = ServiceResult & { target: TranslationTarget };

/** A translation, and what the machine has yet to do for it. `existed` says that it had a node before this merge. */
export type OpenTasks = { target: TranslationTarget; tasks: Task[]; existed: boolean };

/** Brings the translations of one version of a master up to date. */
export class MasterSync {
  /** Why the repository would not store a translation, for each that it refused. */
  readonly refusals: string[] = [];
  readonly #job: FeatureJob;
  readonly #plan: TranslationPlan;
  /** Set in a bulk run, which applies this glossary, and stores nothing of a translation whose service has failed. */
  readonly #bulk: { glossary: Glossary } | undefined;
  /** Commits take turns. Creating a translation writes to its master's family, so concurrent commits would conflict. */
  readonly #oneAtATime = pLimit(1);
  /** The steps that will share the next commit. */
  #gathering: { steps: Step[]; committed: Promise<OpenTasks[]> } | undefined;
  #masterLength: number | undefined;

  constructor(job: FeatureJob, plan: TranslationPlan, bulk?: { glossary: Glossary }) {
    this.#job = job;
    this.#plan = plan;
    this.#bulk = bulk;
  }

  serviceOf({ locale }: TranslationTarget): string {
    const { config } = this.#plan;
    return config ? serviceFor(config, locale) : '';
  }

  /**
   * Commits what needs no translation. Resolves as soon as that is staged, so that the services can be asked while it is
   * being stored. `open` has the translations that have text left. `stored` has those too, once the commit is durable,
   * and may have more if it had to be tried again.
   */
  copyValues(targets: TranslationTarget[]): Promise<{ open: OpenTasks[]; stored: Promise<OpenTasks[]> }> {
    const withText = (all: OpenTasks[]): OpenTasks[] => all.filter(({ tasks }) => tasks.length > 0);
    return new Promise((resolve, reject) => {
      const onStaged = (all: OpenTasks[]): void => resolve({ open: withText(all), stored });
      const steps = targets.map((target) => ({ target }));
      const stored = this.#oneAtATime(() => this.#commit(steps, onStaged)).then(withText);
      stored.then(onStaged, reject);
    });
  }

  /**
   * Has the tasks answered and commits the answers, until none is left: a hand edit can make an answer useless while it
   * is on its way, and so leave a new task. Resolves to the service's fault, if it has failed.
   */
  async translate({ target, tasks: first }: OpenTasks): Promise<ServiceError | undefined> {
    for (let tasks = first; ; ) {
      const { answers, fault } = await this.#ask(target, tasks);
      if (fault && this.#bulk) return fault;
      const left = await this.#commitSoon({ target, answers, fault });
      if (fault || left.length === 0) return fault;
      if (isDeepStrictEqual(left, tasks)) throw new Error('A merge did not take the answers to its own tasks');
      tasks = left;
    }
  }

  async #ask(target: TranslationTarget, tasks: Task[]): Promise<ServiceResult> {
    const { background, signal } = this.#job;
    const services = translationServices(this.#job);
    let translator: Promise<Translator> | undefined;
    const machine: Parameters<typeof answer>[1] = {
      languages: languagesOf(this.#plan, target.locale),
      type: this.#plan.master._type,
      glossary: await services.glossary(),
      translate: async (field, options) => {
        translator ??= services.translator(this.serviceOf(target));
        return (await translator).translate(field, { ...options, background, signal });
      },
    };
    const answers = new Map<string, Answer>();
    let fault: ServiceError | undefined;
    for (const result of await Promise.allSettled(tasks.map((task) => answer(task, machine)))) {
      if (result.status === 'fulfilled') answers.set(result.value.task.key, result.value);
      else if (result.reason instanceof ServiceError) fault ??= result.reason;
      else throw result.reason;
    }
    return { answers, fault };
  }

  /** Locales whose answers come at about the same time are committed together. Gives the tasks that are left. */
  async #commitSoon(step: Step): Promise<Task[]> {
    if (!this.#gathering || this.#gathering.steps.length >= this.#stepsWithin(CHARACTERS_PER_ANSWER_COMMIT)) {
      const steps: Step[] = [];
      const committed = this.#oneAtATime(() => this.#startCommit(steps)).then(({ stored }) => stored);
      this.#gathering = { steps, committed };
    }
    const index = this.#gathering.steps.push(step) - 1;
    return (await this.#gathering.committed)[index]?.tasks ?? [];
  }

  /**
   * Commits the gathered steps, and resolves when the next commit may start: once this one is staged, or once it is
   * stored if it may create a translation.
   */
  async #startCommit(steps: Step[]): Promise<{ stored: Promise<OpenTasks[]> }> {
    await nextTurn();
    if (this.#gathering?.steps === steps) this.#gathering = undefined;
    return new Promise((resolve) => {
      const endTurn = (): void => resolve({ stored });
      const stored = this.#commitTogether(steps, (open) => open.every(({ existed }) => existed) && endTurn());
      stored.then(endTurn, endTurn);
    });
  }

  /** How many translations go into a commit of at most about this many characters. */
  #stepsWithin(characters: number): number {
    this.#masterLength ??= JSON.stringify(this.#plan.master).length;
    return Math.min(Math.ceil(characters / this.#masterLength), TRANSLATIONS_PER_COMMIT);
  }

  /**
   * Commits the steps in as few commits as the limits allow, since each commit costs a sync of the disk. `onStaged` gets
   * the tasks of all steps when the last commit is staged, unless that is refused.
   */
  async #commit(steps: Step[], onStaged: (open: OpenTasks[]) => void): Promise<OpenTasks[]> {
    const size = this.#stepsWithin(CHARACTERS_PER_COMMIT);
    const open: OpenTasks[] = [];
    for (let at = 0; at < steps.length; at += size) {
      const onLast = (last: OpenTasks[]): unknown => at + size >= steps.length && onStaged([...open, ...last]);
      open.push(...(await this.#commitTogether(steps.slice(at, at + size), onLast)));
    }
    return open;
  }

  /** When the repository refuses the commit, each step is tried alone, so that one bad translation holds up no other. */
  async #commitTogether(steps: Step[], onStaged?: (open: OpenTasks[]) => void): Promise<OpenTasks[]> {
    try {
      return await this.#write(steps, (changes, step) => this.#stage(changes, step), onStaged);
    } catch (error) {
      if (!(error instanceof DragomanError) || !['invalid', 'too-large'].includes(error.code)) throw error;
      if (steps.length > 1) {
        const open: OpenTasks[] = [];
        for (const step of steps) open.push(...(await this.#commitTogether([step])));
        return open;
      }
      this.refusals.push(error.message);
      return this.#write(steps, (changes, { target }) =>
        reportRefusal(changes, this.#plan, target, error).then(() => ({ target, tasks: [], existed: false })),
      );
    }
  }

  /** One commit. It stages nothing if the master has been saved since the plan: that save's own job takes over. */
  #write(
    steps: Step[],
    stage: (changes: Changes, step: Step) => Promise<OpenTasks>,
    onStaged?: (open: OpenTasks[]) => void,
  ): Promise<OpenTasks[]> {
    const { master } = this.#plan;
    return this.#job.branch.write(async (changes) => {
      if ((await changes.find(master._doc))?._system.changeset !== master._system.changeset) return [];
      const open: OpenTasks[] = [];
      for (const step of steps) {
        await yieldToRequests();
        open.push(await stage(changes, step));
      }
      // A translation joins its master's coverage group with its first progress, which a save's job stores up front.
      if (this.#bulk || steps.some(({ answers }) => !answers)) await assignGroup(changes, master._doc);
      onStaged?.(open);
      return open;
    });
  }

  async #stage(changes: Changes, { target, ...result }: Step): Promise<OpenTasks> {
    const before = await changes.records.get(PROGRESS, progressId(changes.branch, target));
    const { progress, tasks } = await reconcile(changes, this.#plan, target, {
      answers: result.answers,
      ...this.#bulk,
    });
    await report(changes, this.#plan, { before, after: progress }, result);
    return { target, tasks, existed: before?.translationId !== undefined };
  }
}
