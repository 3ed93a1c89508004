import type { FeatureRequest } from 'dragoman-cms/feature';
import {
  type CostEstimate,
  type Field,
  type RunEstimate,
  ServiceError,
  type ServiceEstimate,
  type TranslationServices,
  type Translator,
  translationServices,
} from 'dragoman-cms/translation';
import { prepare } from '../jobs/answer.ts';
import { languagesOf, serviceFor } from '../plan.ts';
import { type Selection, selectMasters } from '../selection.ts';
import { workFor } from './work.ts';

/** Text is estimated in chunks of this size, to bound memory. A sentence that is in two chunks is counted twice. */
const CHARACTERS_AT_ONCE = 10_000_000;
/** What each field adds to a chunk's size beyond its text, so that many tiny fields also fill one. */
const FIELD_OVERHEAD = 200;

type Estimate = Awaited<ReturnType<Translator['estimate']>>;

/** Estimates the characters and cost of a bulk run. It sends no text and stores nothing. */
export async function estimateRun(request: FeatureRequest, selection: Selection): Promise<RunEstimate> {
  const { branch, incoming } = request;
  const counts = { matched: 0, nodes: 0, translations: 0 };
  const estimators = new Map<string, ServiceEstimator>();
  const glossary = await translationServices(request).glossary();
  for await (const { plan, targets } of selectMasters(branch, selection)) {
    if (incoming.socket.destroyed) break;
    const before = counts.translations;
    for await (const { target, existed, tasks } of workFor(branch, { plan, targets }, glossary)) {
      if (!plan.config || (tasks.length === 0 && existed)) continue;
      counts.translations++;
      const service = serviceFor(plan.config, target.locale);
      const estimator = estimators.get(service) ?? new ServiceEstimator(service, translationServices(request));
      estimators.set(service, estimator);
      const context = { languages: languagesOf(plan, target.locale), type: plan.master._type };
      for (const task of tasks) for (const field of (await prepare(task, context)).fields) await estimator.add(field);
    }
    counts.matched++;
    if (counts.translations > before) counts.nodes++;
  }
  const services = await Promise.all([...estimators.values()].map((estimator) => estimator.flush()));
  return { ...counts, ...sum(services), services };
}

/** Accumulates the estimate for the fields that go to one service. */
class ServiceEstimator {
  readonly #service: string;
  readonly #services: TranslationServices;
  readonly #parts: CostEstimate[] = [];
  #fields: Field[] = [];
  #size = 0;
  #problem: string | undefined;

  constructor(service: string, services: TranslationServices) {
    this.#service = service;
    this.#services = services;
  }

  async add(field: Field): Promise<void> {
    this.#fields.push(field);
    this.#size += FIELD_OVERHEAD + JSON.stringify(field.value).length;
    if (this.#size >= CHARACTERS_AT_ONCE) await this.flush();
  }

  /** Estimates the fields added since the last call, and returns the total so far. */
  async flush(): Promise<ServiceEstimate> {
    const fields = this.#fields;
    [this.#fields, this.#size] = [[], 0];
    try {
      const translator = await this.#services.translator(this.#service);
      const currency = await this.#services.currency(this.#service);
      this.#parts.push({ ...(await translator.estimate(fields)), currency });
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      this.#problem = error.message;
    }
    const total = sum(this.#parts);
    return { service: this.#service, ...total, cost: this.#problem ? undefined : total.cost, problem: this.#problem };
  }
}

/** Adds up estimates. The total has a cost only if every part has one, all in the same currency. */
function sum(parts: CostEstimate[]): CostEstimate {
  const currency = parts[0]?.currency;
  const isPriced = parts.every((part) => part.cost !== undefined && part.currency === currency);
  const total = (key: keyof Estimate): number => parts.reduce((all, part) => all + (part[key] ?? 0), 0);
  return {
    characters: total('characters'),
    charactersInMemory: total('charactersInMemory'),
    ...(isPriced && { cost: Number(total('cost').toFixed(6)), currency }),
  };
}
