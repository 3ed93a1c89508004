/** Serves the web console, which Vite has built into `dist/console`. */
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { DragomanError } from '../../base/errors.ts';
import { Reply, type Route, type RouteRequest } from '../route.ts';

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "connect-src 'self'",
  "img-src 'self' blob:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

type BuiltFile = { bytes: Buffer; gzipped: Buffer };

/** Holds only files with a content hash in their name, because those never change. */
const fileCache = new Map<string, BuiltFile>();

function hasHashedName(name: string): boolean {
  return !/\.(html|txt)$/.test(name);
}

/** Reads a file only if the directory listing has its name, which rules out path traversal. */
async function readBuiltFile(folder: string, name: string): Promise<BuiltFile> {
  const root = dirname(createRequire(import.meta.url).resolve('dragoman-cms/package.json'));
  const directory = join(root, 'dist/console', folder);
  const cached = fileCache.get(`${directory}/${name}`);
  if (cached) return cached;
  const names = await readdir(directory).catch(() => {
    throw new DragomanError('not-found', 'The console is not built; run "npm run build"');
  });
  if (!names.includes(name)) throw new DragomanError('not-found', `The console has no file "${name}"`);
  const bytes = await readFile(join(directory, name));
  const file = { bytes, gzipped: await promisify(gzip)(bytes) };
  if (hasHashedName(name)) fileCache.set(`${directory}/${name}`, file);
  return file;
}

async function serve({ incoming }: RouteRequest, folder: string, name: string): Promise<Reply> {
  const { bytes, gzipped } = await readBuiltFile(folder, name);
  const acceptsGzip = /\bgzip\b(?!;q=0(?!\.\d*[1-9]))/.test(incoming.headers['accept-encoding'] ?? '');

  return new Reply(acceptsGzip ? gzipped : bytes, {
    'content-type': MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'referrer-policy': 'no-referrer',
    'cache-control': hasHashedName(name) ? 'public, max-age=31536000, immutable' : 'no-cache',
    vary: 'accept-encoding',
    ...(acceptsGzip && { 'content-encoding': 'gzip' }),
  });
}

/** The page uses relative URLs, so when it is mounted under a prefix, `/cms` is redirected to `/cms/`. */
function serveIndex(request: RouteRequest): Reply | Promise<Reply> {
  const { originalUrl = '/' } = request.incoming as { originalUrl?: string };
  const last = originalUrl.split('?')[0]?.split('/').at(-1);
  return last ? new Reply('', { location: `./${last}/` }, 308) : serve(request, '', 'index.html');
}

export const consoleRoutes: Route[] = [
  {
    method: 'GET',
    path: '/',
    role: 'anyone',
    summary: 'The web console',
    reply: { contentMediaType: 'text/html' },
    handle: serveIndex,
  },
  {
    method: 'GET',
    path: '/assets/:file',
    role: 'anyone',
    summary: 'A script, style sheet or font of the web console',
    reply: { contentMediaType: '*/*' },
    handle: (request) => serve(request, 'assets', request.param('file')),
  },
];
