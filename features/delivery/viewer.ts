/** Who is asking, and so what they may be given. Every loader takes a `Viewer`. */
import type { ServerResponse } from 'node:http';
import {
  ANONYMOUS,
  type Branch,
  type ContentNode,
  canonicalLocale,
  type Dictionary,
  DragomanError,
  type FeatureRequest,
  isObject,
} from 'dragoman-cms/feature';
import type { LocaleChain } from 'dragoman-cms/features/multilingual';
import { isPublishable } from 'dragoman-cms/features/publishable';
import { withStoredReferences } from 'dragoman-cms/features/relator';
import { previewRelease } from 'dragoman-cms/features/releases';
import { checkPreviewToken } from './preview.ts';
import { chainOf, type DeliverySettings } from './settings.ts';

export type Viewer = {
  /** Under `/delivery` it sees drafts in a preview of drafts, and otherwise never, whatever the caller's role. */
  branch: Branch;
  dictionary: Dictionary;
  settings: DeliverySettings;
  /** Changes whenever the project does. */
  projectVersion: string;
  /** A visitor has no token, and gets only publishable nodes. */
  isVisitor: boolean;
  /** The token of a preview. */
  preview?: string;
  chain: LocaleChain;
  /** The path of this repository's delivery API, under the path at which the server is mounted. */
  base: string;
};

/** Checks that the caller may use the delivery API, and reads `locale`, `fallback` and `preview`. */
export async function openViewer(request: FeatureRequest): Promise<Viewer> {
  const { actor, query, incoming } = request;
  const project = await request.branch.project();
  const settings = (isObject(project.delivery) ? project.delivery : {}) as DeliverySettings;
  const { preview } = query;
  const isAnonymous = actor.name === ANONYMOUS.name;
  const isPublic = settings.public === true;
  if (isAnonymous && !isPublic && preview === undefined)
    throw new DragomanError('unauthorized', 'Send a token, or set "delivery": {"public": true} on the project');
  if (isAnonymous) allowAnyOrigin(request);
  const release = preview === undefined ? undefined : (await checkPreviewToken(request, preview)).release;
  const branch = withStoredReferences(
    release ? await previewRelease(request.branch, String(release)) : request.branch.withDrafts(preview !== undefined),
  );
  const mount = 'baseUrl' in incoming ? String(incoming.baseUrl) : '';
  const viewer: Viewer = {
    branch,
    dictionary: await branch.dictionary(),
    settings,
    projectVersion: project._system.changeset,
    isVisitor: isAnonymous && isPublic,
    preview,
    chain: { locales: [], orMaster: true },
    base: `${mount}/delivery/${branch.key.split('/')[0]}`,
  };
  return inLocale(viewer, query.locale, query.fallback);
}

/**
 * No cookie or other ambient credential is ever used, so any page may read what its URL alone gives. This is set on the
 * response, so that refusals have it too: a browser would report them as network failures.
 */
function allowAnyOrigin({ incoming }: FeatureRequest): void {
  const { res } = incoming as { res?: ServerResponse };
  res?.setHeader('access-control-allow-origin', '*');
  res?.setHeader('access-control-expose-headers', 'etag');
}

/** The viewer of a route under the branch, who sees drafts if the caller's role does. */
export async function openBranchViewer(request: FeatureRequest): Promise<Viewer> {
  const { preview: _, ...query } = request.query;
  return { ...(await openViewer({ ...request, query })), branch: withStoredReferences(request.branch) };
}

/** The same viewer in another locale; without one, or with `default`, it gets masters. `fallback` may be `none`. */
export function inLocale(viewer: Viewer, locale: string | undefined, fallback?: string): Viewer {
  if (fallback !== undefined && fallback !== 'none')
    throw new DragomanError('invalid', `"fallback" can only be "none", not "${fallback}"`);
  const first = locale && locale !== 'default' ? [canonicalLocale(locale)] : [];
  const locales = fallback ? first : first.flatMap((it) => chainOf(viewer.settings, it));
  return { ...viewer, chain: { locales, orMaster: !fallback } };
}

/** Whether a master, as the viewer's branch has found it, is content that the viewer may be given. */
export function mayGet({ isVisitor, branch, dictionary }: Viewer, master: ContentNode): boolean {
  if (master._is_association || master._type.startsWith('d:') || master._doc === 'root') return false;
  if (!isVisitor) return true;
  return branch.seesDrafts ? isPublishable(dictionary, master) : master._system.published !== undefined;
}
