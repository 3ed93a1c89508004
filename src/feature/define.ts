/** What a feature is made of, and what its routes and jobs are given. */
import type { JsonObject } from '../base/json.ts';
import type { Logger } from '../base/log.ts';
import type { BranchRequest, FeatureParameters } from '../http/branch-route.ts';
import type { Route } from '../http/route.ts';
import type { JobResult, RunningJob } from '../jobs/job.ts';
import type { Branch } from '../repository/branch.ts';
import type { Definition } from '../repository/definitions/definition.ts';
import type { Dictionary } from '../repository/definitions/dictionary.ts';
import type { Interceptor, Operation } from '../repository/interceptor.ts';
import type { Collection } from '../store/store.ts';
import type { Translation } from './translation.ts';

/** Encrypts with the server's secret key. `owner` names the record that holds the result, and no other can open it. */
interface Secrets {
  seal(secrets: JsonObject, owner: string): Promise<string>;
  /** Gives nothing when they were sealed under another key. */
  open(sealed: string, owner: string): Promise<JsonObject | undefined>;
}

export type FeatureRequest = BranchRequest & {
  /** @deprecated Call `translationServices` from `dragoman-cms/translation`. */
  readonly translation: Translation;
  readonly secrets: Secrets;
};

/** Its path continues `/repositories/:repository/branches/:branch`. */
export type FeatureRoute = Route<FeatureRequest>;

export interface FeatureJob extends Pick<RunningJob, 'attempts' | 'background' | 'signal' | 'enterLane'> {
  readonly payload: JsonObject;
  /** Writes in the feature's name, and only while this run still holds the job. */
  readonly branch: Branch;
  /** @deprecated Call `translationServices` from `dragoman-cms/translation`. */
  readonly translation: Translation;
  readonly secrets: Secrets;
  readonly log: Logger;
}

/** The behaviour of the feature whose `definition.json` is in the same folder. */
export interface Feature {
  /** The collections of its own records, so that their indexes are made at start. */
  collections?: readonly Collection<unknown>[];
  interceptors?: readonly Interceptor[];
  /** Handlers by job type. A job can run more than once, so a handler must be safe to repeat. */
  jobs?: Record<string, (job: FeatureJob) => JobResult>;
  routes?: readonly FeatureRoute[];
  /** The query parameters that its interceptors read on the server's own routes. They are only listed in `/openapi.json`. */
  parameters?: FeatureParameters;
  /** Throws to refuse a definition, be it loaded from a folder or stored. Any change to one checks them all again. */
  checkDefinition?(definition: Definition, dictionary: Dictionary): void;
}

/** Types the default export of a feature's `index.ts`. */
export function defineFeature(feature: Feature): Feature {
  return feature;
}

/** Types an interceptor's context by the operations that it is `on`. */
export function defineInterceptor<O extends Operation>(interceptor: Interceptor<O>): Interceptor {
  return interceptor;
}
