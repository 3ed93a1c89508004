import type { Role } from '../base/actor.ts';
import type { JsonObject } from '../base/json.ts';
import type { Page } from '../store/list.ts';
import type { Filter } from '../store/store.ts';
import type { Attachments } from './attachments/attachment.ts';
import type { Branch, Caller, Changes } from './branch.ts';
import type { Dictionary } from './definitions/dictionary.ts';
import type { ContentNode, Features, NodeDraft } from './node.ts';

interface NodeContext {
  readonly caller: Caller;
  /** The features in force on the node, as it came to the first interceptor. */
  readonly features: Features;
}

/**
 * Before `next`, `node` may be changed and nothing is checked yet. After it, `node` is valid and staged. Nothing is
 * stored until all interceptors have returned, and all of it runs again if another writer comes first.
 */
export interface WriteContext extends NodeContext {
  /** Patches, restores, and changes of features or attachments are updates. */
  readonly operation: 'create' | 'update' | 'touch' | 'approve' | 'delete';
  readonly node: NodeDraft;
  /** Whether `node` is an earlier version that is being brought back. */
  readonly isRestore: boolean;
  /** Absent on create. */
  readonly before: ContentNode | undefined;
  readonly featuresBefore: Features;
  /** The definitions as they were before this write. */
  readonly dictionary: Dictionary;
  /** Further writes and jobs, for the same commit. */
  readonly changes: Changes;
  /** The feature that makes this write; absent when the caller does. */
  readonly by: string | undefined;
  /** The least role that the caller needs for this write. */
  role: Role;
  /** Features whose schemas the node must pass although it does not have them. */
  readonly borrowedSchemas: string[];
}

/** `node` is the answer: replace it to give another, and never change it in place. */
export interface ReadContext extends NodeContext {
  readonly operation: 'read';
  readonly branch: Branch;
  readonly dictionary: Dictionary;
  node: ContentNode;
}

/** Follows the read of a node whose files are listed or downloaded. `attachments` is the answer. */
export interface AttachmentsContext extends NodeContext {
  readonly operation: 'attachments';
  readonly branch: Branch;
  readonly node: ContentNode;
  attachments: Attachments;
}

/** Runs for every query, whatever the features of its rows. `rows` and `total` are filled by `next`. */
export interface QueryContext {
  readonly operation: 'query';
  readonly caller: Caller;
  readonly branch: Branch;
  /** The caller's query, which is checked only after the last interceptor. */
  query: Filter;
  readonly page: Page;
  /** Puts the matches in order of this number, or drops one for `undefined`. It reads them all, so narrow them first. */
  order?: (node: ContentNode) => number | undefined;
  /** Further conditions on `labels`, and on `kind` (`node` or `approved`). */
  readonly scopes: Filter[];
  /** Whether the approved copies of nodes are candidates too. */
  includeApproved: boolean;
  rows: ContentNode[];
  total: number;
}

/**
 * Comes before a query that is kept to certain nodes. `candidates` maps the `_doc` of each node that may be a row to
 * the one that it answers for: at first, each of those nodes to itself.
 */
export interface ResolveContext {
  readonly operation: 'resolve';
  readonly caller: Caller;
  readonly branch: Branch;
  readonly candidates: Map<string, string>;
}

/** A feature tells the others of something that happened to a node, within the commit that made it so. */
export interface AnnounceContext extends NodeContext {
  readonly operation: 'announce';
  readonly node: ContentNode;
  readonly event: string;
  readonly detail: JsonObject;
  readonly changes: Changes;
}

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
  /** Runs around all interceptors that do not ask for this, so that they never see what it puts right. */
  outermost?: boolean;
  /** Says when to run, in place of "when the node has this feature". */
  when?(context: Contexts[O]): boolean;
  /** Call `next` once to go on, or throw to refuse. */
  run(context: Contexts[O], next: () => Promise<void>): Promise<void>;
}

export type FeatureInterceptor = Interceptor & { feature: string };

/** Runs the interceptors that apply, the first outermost, around `core`. `enter` gives each its view of the context. */
export async function intercept<C extends Contexts[Operation]>(
  interceptors: readonly FeatureInterceptor[],
  context: C,
  core: () => Promise<void>,
  enter: (feature: string) => C = () => context,
): Promise<void> {
  const applies = ({ on, when, feature }: FeatureInterceptor): boolean =>
    on.includes(context.operation) && (when?.(context) ?? (!('features' in context) || feature in context.features));
  const chain = interceptors
    .filter(applies)
    .sort((a, b) => Number(b.outermost ?? false) - Number(a.outermost ?? false));
  const step = async (index: number): Promise<void> => {
    const interceptor = chain[index];
    if (!interceptor) return core();
    let calls = 0;
    await interceptor.run(enter(interceptor.feature), () => (++calls === 1 ? step(index + 1) : Promise.resolve()));
    if (calls !== 1) throw new Error(`An interceptor of ${interceptor.feature} called next ${calls} times, not once`);
  };
  await step(0);
}

/** The same live context, with `changes` made in a feature's name. */
export function viewFor<C extends { readonly changes: Changes }>(context: C, feature: string): C {
  const changes = context.changes.as(feature);
  return new Proxy(context, { get: (target, key) => (key === 'changes' ? changes : Reflect.get(target, key)) });
}
