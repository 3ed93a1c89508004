import {
  attachmentReply,
  DragomanError,
  type FeatureRequest,
  type FeatureRoute,
  type JsonObject,
  listSchema,
  type Reply,
} from 'dragoman-cms/feature';
import { normalizePath } from 'dragoman-cms/features/routable';
import { type Content, cached, cacheHeaders } from './cache.ts';
import { imageSpec, variantOf } from './images.ts';
import { attachmentsOf, type Entry, findAtPath, listEntries, loadEntry } from './load.ts';
import { COMMON, FILE, LIST, readCount, readList, readShape, refuseUnknown } from './parameters.ts';
import { checkShape, toRows } from './rows.ts';
import { sitemap } from './sitemap.ts';
import { openViewer, type Viewer } from './viewer.ts';

const STRING = { type: 'string' };
const DATE = { type: 'string', format: 'date-time' };

const ROW: JsonObject = {
  type: 'object',
  required: ['_doc', '_type'],
  properties: {
    _doc: { ...STRING, description: "Always the master's id" },
    _type: STRING,
    _locale: { ...STRING, description: 'The one that is served' },
    _path: STRING,
    _alternates: { type: 'object', additionalProperties: STRING, description: 'Paths by locale' },
    _attachments: {
      type: 'object',
      additionalProperties: {
        type: 'object',
        required: ['contentType', 'length', 'url'],
        properties: { contentType: STRING, length: { type: 'integer' }, filename: STRING, url: STRING },
      },
    },
    _created: DATE,
    _modified: DATE,
    _published: DATE,
  },
  additionalProperties: true,
};

type DeliveryRoute = Pick<FeatureRoute, 'path' | 'summary' | 'query' | 'reply'> & {
  handle(request: FeatureRequest, viewer: Viewer): Promise<Reply>;
};

/** A `GET` under `/delivery/:repository`. Its handler runs once the caller and the parameters' names are checked. */
function deliveryRoute({ handle, ...route }: DeliveryRoute): FeatureRoute {
  const query = { ...COMMON, ...route.query };
  return {
    ...route,
    method: 'GET',
    prefix: 'delivery',
    role: 'anyone',
    acceptsToken: true,
    query,
    async handle(request) {
      const viewer = await openViewer(request);
      refuseUnknown(request.query, query);
      checkShape(viewer.dictionary, readShape(request.query));
      return handle(request, viewer);
    },
  };
}

/** `Content-Language` has the locales that are served; with no rows, the one that was asked for. */
function json(value: unknown, viewer: Viewer, entries: Entry[]): Content {
  const served = [...new Set(entries.flatMap(({ locale }) => locale ?? []))];
  const language = served.sort().join(', ') || viewer.chain.locales[0];
  return { body: JSON.stringify(value), type: 'application/json', language };
}

async function rowContent({ query }: FeatureRequest, viewer: Viewer, entry: Entry): Promise<Content> {
  return json((await toRows(viewer, [entry], readShape(query)))[0], viewer, [entry]);
}

async function list({ query }: FeatureRequest, viewer: Viewer): Promise<Content> {
  const asked = readList(query);
  const { entries, total } = await listEntries(viewer, asked);
  const rows = await toRows(viewer, entries, readShape(query));
  return json({ rows, size: rows.length, total_rows: total, offset: asked.skip ?? 0 }, viewer, entries);
}

async function resolve(request: FeatureRequest, anyLocale: Viewer): Promise<Content> {
  const path = request.param('path');
  const found = await findAtPath(anyLocale, path);
  if (!found) throw new DragomanError('not-found', `There is nothing at ${normalizePath(path)}`);
  const { viewer, entry, redirect } = found;
  return redirect ? json({ redirect }, viewer, [entry]) : rowContent(request, viewer, entry);
}

async function file(request: FeatureRequest, viewer: Viewer): Promise<Reply> {
  const { query, param } = request;
  const spec = imageSpec(readCount(query, 'width'), query.format);
  const [entry, id] = [await loadEntry(viewer, param('node')), param('attachment')];
  const source = attachmentsOf(viewer, entry).get(id);
  if (!source) throw new DragomanError('not-found', `Node ${param('node')} has no attachment "${id}"`);
  const attachment = spec ? await variantOf(request.branch, id, source, spec) : source;
  const name = source.filename ?? id;
  const filename = spec ? `${name.replace(/\.\w+$/, '')}.${attachment.contentType.replace('image/', '')}` : name;
  const headers = cacheHeaders(viewer, { immutable: query.v === source.objectId });
  if (entry.locale) headers['content-language'] = entry.locale;
  return attachmentReply(request, attachment, { filename, headers });
}

function sitemapReply(request: FeatureRequest, viewer: Viewer): Promise<Reply> {
  const { protocol = 'http', host = '' } = request.incoming as { protocol?: string; host?: string };
  const origin = viewer.settings.siteUrl ? '' : `${protocol}://${host}`;
  const page = readCount(request.query, 'page');
  return cached(
    request,
    viewer,
    async () => ({ body: await sitemap(viewer, origin, page), type: 'application/xml' }),
    origin,
  );
}

export const routes: FeatureRoute[] = [
  deliveryRoute({
    path: '/nodes',
    summary: 'List published nodes in a locale',
    query: LIST,
    reply: listSchema(ROW),
    handle: (request, viewer) => cached(request, viewer, () => list(request, viewer)),
  }),
  deliveryRoute({
    path: '/nodes/:node',
    summary: 'Read a published node in a locale',
    reply: ROW,
    handle: (request, viewer) =>
      cached(request, viewer, async () => rowContent(request, viewer, await loadEntry(viewer, request.param('node')))),
  }),
  deliveryRoute({
    path: '/resolve',
    summary: "Read the node at a path, in that path's locale, or learn where it has moved",
    query: { path: { ...STRING, required: true } },
    reply: { anyOf: [ROW, { type: 'object', required: ['redirect'], properties: { redirect: STRING } }] },
    handle: (request, viewer) => cached(request, viewer, () => resolve(request, viewer)),
  }),
  deliveryRoute({
    path: '/nodes/:node/attachments/:attachment',
    summary: 'Download a published file, or an image in another size or format',
    query: FILE,
    reply: { type: 'string', contentMediaType: 'application/octet-stream' },
    handle: file,
  }),
  deliveryRoute({
    path: '/sitemap.xml',
    summary: 'All published paths, with their alternates in other languages',
    query: {
      page: { type: 'integer', minimum: 1, description: 'One of the files that the index of a large site lists' },
    },
    reply: { type: 'string', contentMediaType: 'application/xml' },
    handle: sitemapReply,
  }),
];
