/** What a feature is made of, and what its routes and jobs are given. */

import type { Logger } from '../base/log.ts';
import type { BranchRequest, FeatureParameters, RoutePrefix } from '../http/branch-route.ts';
import type { Route } from '../http/route.ts';
import type { JobResult, RunningJob } from '../jobs/job.ts';
import type { Branch } from '../repository/branch.ts';
import type { Definition } from '../repository/definitions/definition.ts';
import type { Dictionary } from '../repository/definitions/dictionary.ts';
import type { Interceptor, Operation } from '../repository/interceptor.ts';
import type { FeatureRetention } from '../repository/retention/policy.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Collection } from '../store/store.ts';
import type { Translation } from './translation.ts';

/**
 * Encrypts values with the server's secret key. `owner` is the id of the record that will hold the result: it must be
 * given again to decrypt, so a secret copied into another record is useless.
 */
interface Secrets {
  seal(secrets: JsonObject, owner: string): Promise<string>;
  /** Gives undefined when the value was sealed under another key or owner. */
  open(sealed: string, owner: string): Promise<JsonObject | undefined>;
}

/** What the `handle` of a feature's route receives. */
export type FeatureRequest = BranchRequest & {
  /** @deprecated Call `translationServices` from `dragoman-cms/translation`. */
  readonly translation: Translation;
  readonly secrets: Secrets;
};

/** A route whose path continues `/repositories/:repository/branches/:branch`, unless it has a `prefix`. */
export type FeatureRoute = Route<FeatureRequest> & RoutePrefix;

/** What a feature's job handler receives. */
export interface FeatureJob extends Pick<RunningJob, 'attempts' | 'background' | 'signal' | 'enterLane' | 'inLane'> {
  readonly payload: JsonObject;
  /** Its writes are attributed to the feature, and fail once this run has lost the job's lease. */
  readonly branch: Branch;
  /** @deprecated Call `translationServices` from `dragoman-cms/translation`. */
  readonly translation: Translation;
  readonly secrets: Secrets;
  readonly log: Logger;
}

/** The behaviour of the feature whose `definition.json` is in the same folder. */
export interface Feature {
  /** The collections that hold the feature's own records. Their indexes are created when the server starts. */
  collections?: readonly Collection<unknown>[];
  interceptors?: readonly Interceptor[];
  /** Handlers by job type. A job can run more than once, so a handler must be safe to repeat. */
  jobs?: Record<string, (job: FeatureJob) => JobResult>;
  routes?: readonly FeatureRoute[];
  /** The query parameters that its interceptors read on the server's own routes. They are only listed in `/openapi.json`. */
  parameters?: FeatureParameters;
  /** JSON Schemas for the properties of a project that are the feature's settings. A project that fails one is refused. */
  projectSettings?: Record<string, JsonObject>;
  /** Hooks for pruning: which old versions and files the feature still needs, and how to prune its own records. */
  retention?: FeatureRetention;
  /**
   * Validates a definition, built in or stored, and throws to refuse it. It is called again for all definitions
   * whenever one changes.
   */
  checkDefinition?(definition: Definition, dictionary: Dictionary): void;
}

/** Returns its argument. It exists to type-check the default export of a feature's `index.ts`. */
export function defineFeature(feature: Feature): Feature {
  return feature;
}

/** Returns its argument. It exists so that the type of the context is inferred from the operations in `on`. */
export function defineInterceptor<O extends Operation>(interceptor: Interceptor<O>): Interceptor {
  return interceptor;
}
