/**
 * Interceptors are how features take part in reads and writes. They nest like middleware: each gets a context and a
 * `next` function, and the engine's own step runs innermost.
 */
import type { Role } from '../base/actor.ts';
import type { JsonObject } from '../shared/json.ts';
import type { Page } from '../store/list.ts';
import type { Collection, Filter } from '../store/store.ts';
import type { Attachments } from './attachments/attachment.ts';
import type { Branch, Caller, Changes } from './branch.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { ContentNode, Features, NodeDraft } from './node.ts';

interface NodeContext {
  readonly caller: Caller;
  /** The features in force on the node, with their configs, as they were before any interceptor ran. */
  readonly features: Features;
}

/**
 * The context of a write. Before `next`, an interceptor may change `node`, whose properties are not validated yet.
 * After `next`, `node` is valid and staged. Nothing is stored until all interceptors have returned, and they all run
 * again if the commit conflicts with another writer's.
 */
export interface WriteContext extends NodeContext {
  /** Patches, restores, and changes of features or attachments are updates. */
  readonly operation: 'create' | 'update' | 'touch' | 'approve' | 'delete';
  readonly node: NodeDraft;
  /** Whether `node` is an earlier version that is being brought back. */
  readonly isRestore: boolean;
  /** The node as it was before this write. Absent on create. */
  readonly before: ContentNode | undefined;
  readonly featuresBefore: Features;
  /** The definitions as they were before this write. */
  readonly dictionary: Dictionary;
  /** For adding further writes and jobs to the same commit, attributed to the interceptor's feature. */
  readonly changes: Changes;
  /** The feature that makes this write; absent when the caller does. */
  readonly by: string | undefined;
  /** The lowest role that may make this write. An interceptor may change it before `next`. */
  role: Role;
  /** Add a feature's QName before `next` to validate the node against that feature's schema, without having it. */
  readonly borrowedSchemas: string[];
  /**
   * Whether the write may keep the schema problems that the node already has, which a schema that became stricter
   * leaves behind. True for a change of attachments. An interceptor may change it before `next`.
   */
  allowsOldProblems: boolean;
}

/** The context of reading one node. The caller gets `node`: assign another to replace it, but never mutate it. */
export interface ReadContext extends NodeContext {
  readonly operation: 'read';
  readonly branch: Branch;
  readonly dictionary: Dictionary;
  node: ContentNode;
  /** The record of `node` in a collection whose ids are `{branch.key}/{_doc}`. See `Interceptor.preload`. */
  recordIn<T>(collection: Collection<T>): Promise<T | undefined>;
}

/** The context of listing or downloading a node's files, after the node was read. The caller gets `attachments`. */
export interface AttachmentsContext extends NodeContext {
  readonly operation: 'attachments';
  readonly branch: Branch;
  readonly node: ContentNode;
  attachments: Attachments;
}

/**
 * The context of a query. Its interceptors run for every query, whatever features the rows have. Before `next` they may
 * change the conditions; after it, `rows` and `total` hold the result.
 */
export interface QueryContext {
  readonly operation: 'query';
  readonly caller: Caller;
  readonly branch: Branch;
  /** The caller's query. It is validated after the last interceptor, so one can first remove operators of its own. */
  query: Filter;
  readonly page: Page;
  /**
   * Sorts the matches by the returned number, ascending, and drops those for which it returns `undefined`. Every match
   * is read for this, so narrow the query with `scopes` first.
   */
  order?: (node: ContentNode) => number | undefined;
  /** Further conditions on the stored record: on its `labels`, or its `kind` (`node`, `approved` or `published`). */
  readonly scopes: Filter[];
  /** Whether the approved copies of nodes can match too. */
  includeApproved: boolean;
  rows: ContentNode[];
  total: number;
}

/**
 * Runs before a query that is restricted to certain nodes, so that features can add stand-ins for them. `candidates`
 * maps the `_doc` of each possible row to the requested `_doc` that it stands for. For a request for node `a` it starts
 * as `a → a`; a feature that may return the translation `b` in its place adds `b → a`.
 */
export interface ResolveContext {
  readonly operation: 'resolve';
  readonly caller: Caller;
  readonly branch: Branch;
  readonly candidates: Map<string, string>;
}

/** The context of `Changes.announce`: an event that one feature reports to the others, in the commit that caused it. */
export interface AnnounceContext extends NodeContext {
  readonly operation: 'announce';
  readonly node: ContentNode;
  readonly event: string;
  readonly detail: JsonObject;
  readonly changes: Changes;
}

/** The context type of each operation. */
export type Contexts = Record<WriteContext['operation'], WriteContext> & {
  read: ReadContext;
  attachments: AttachmentsContext;
  resolve: ResolveContext;
  query: QueryContext;
  announce: AnnounceContext;
};

export type Operation = keyof Contexts;

export const OPERATIONS: Operation[] = [
  'create',
  'update',
  'touch',
  'approve',
  'delete',
  'read',
  'attachments',
  'resolve',
  'query',
  'announce',
];

export interface Interceptor<O extends Operation = Operation> {
  on: readonly O[];
  /** Runs outside all ordinary interceptors, so that it can correct a node before they see it. */
  outermost?: boolean;
  /**
   * For `read`: the collections that `run` is likely to pass to `recordIn`. Those records are then read together with
   * the node, which saves a round trip to the database.
   */
  preload?(caller: Caller): Collection<unknown>[];
  /** Decides whether to run. By default it runs if the node has this feature, and for every `query` and `resolve`. */
  when?(context: Contexts[O]): boolean;
  /** Must call `next` exactly once to continue, or throw to refuse the operation. */
  run(context: Contexts[O], next: () => Promise<void>): Promise<void>;
}

/** An interceptor with the QName of the feature that declared it. */
export type FeatureInterceptor = Interceptor & { feature: string };

/**
 * Runs the interceptors that apply to `context`, nested in their order, around `innermost`. `contextFor` may give each
 * feature a view of its own.
 */
export async function intercept<C extends Contexts[Operation]>(
  interceptors: readonly FeatureInterceptor[],
  context: C,
  innermost: () => Promise<void>,
  contextFor: (feature: string) => C = () => context,
): Promise<void> {
  const applies = ({ on, when, feature }: FeatureInterceptor): boolean =>
    on.includes(context.operation) && (when?.(context) ?? (!('features' in context) || feature in context.features));
  const chain = interceptors
    .filter(applies)
    .sort((a, b) => Number(b.outermost ?? false) - Number(a.outermost ?? false));
  const step = async (index: number): Promise<void> => {
    const interceptor = chain[index];
    if (!interceptor) return innermost();
    let calls = 0;
    await interceptor.run(contextFor(interceptor.feature), () => (++calls === 1 ? step(index + 1) : Promise.resolve()));
    if (calls !== 1) throw new Error(`An interceptor of ${interceptor.feature} called next ${calls} times, not once`);
  };
  await step(0);
}

/** A view of `context` whose `changes` are attributed to `feature`. All else reads and writes through to it. */
export function viewFor<C extends { readonly changes: Changes }>(context: C, feature: string): C {
  const changes = context.changes.as(feature);
  return new Proxy(context, { get: (target, key) => (key === 'changes' ? changes : Reflect.get(target, key)) });
}
