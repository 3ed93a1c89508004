/** ETags, `Cache-Control`, and a cache of whole replies. */
import { type FeatureRequest, hasRole, Reply, stableId } from 'dragoman-cms/feature';
import { LRUCache } from 'lru-cache';
import type { Viewer } from './viewer.ts';

const DEFAULT_MAX_AGE = 60;
const YEAR = 365 * 24 * 3600;
const MAX_CACHED_BYTES = 32 * 1024 * 1024;

/** A reply's body, and the headers that go with it. */
export type Content = { body: string; type: string; language?: string };

const cachesByStore = new WeakMap<object, LRUCache<string, Reply>>();

/** The headers that say who may keep a reply, and for how long. What is `immutable` is kept for a year. */
export function cacheHeaders(
  { preview, isVisitor, settings }: Viewer,
  { immutable = false } = {},
): Record<string, string> {
  if (preview !== undefined) return { 'cache-control': 'no-store', 'x-robots-tag': 'noindex' };
  const age = immutable ? `${YEAR}, immutable` : (settings.maxAge ?? DEFAULT_MAX_AGE);
  return { 'cache-control': `${isVisitor ? 'public' : 'private'}, max-age=${age}`, vary: 'authorization' };
}

/**
 * Answers with what `load` gives, or with 304 or a cached reply without calling it. The ETag is a hash of all that a
 * reply depends on: the URL, the caller's rights, the content, the definitions and the project. `key` adds to that.
 */
export async function cached(
  { incoming }: FeatureRequest,
  viewer: Viewer,
  load: () => Promise<Content>,
  key = '',
): Promise<Reply> {
  const { branch, isVisitor } = viewer;
  const toReply = ({ body, type, language }: Content, more?: Record<string, string>): Reply =>
    new Reply(Buffer.from(body), {
      'content-type': `${type}; charset=utf-8`,
      ...(language && { 'content-language': language }),
      ...cacheHeaders(viewer),
      ...more,
    });
  if (viewer.preview !== undefined) return toReply(await load());

  // The revision is read before the content, so a reply may be newer than its ETag but never older.
  const revision = await branch.readerRevision(isVisitor ? 'published' : 'all');
  const rights = [isVisitor, hasRole(branch.caller.actor, 'editor')];
  const etag = `"${stableId(viewer.base, incoming.url, key, rights, revision, viewer.dictionary.version, viewer.projectVersion)}"`;
  if (incoming.headers['if-none-match']?.includes(etag)) return new Reply('', { ...cacheHeaders(viewer), etag }, 304);
  const cache = cachesByStore.get(branch.store) ?? new LRUCache<string, Reply>({ maxSize: MAX_CACHED_BYTES });
  cachesByStore.set(branch.store, cache);
  const known = cache.get(etag);
  if (known) return known;
  const reply = toReply(await load(), { etag });
  cache.set(etag, reply, { size: 1000 + (reply.body as Uint8Array).length });
  return reply;
}
