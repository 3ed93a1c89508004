import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { DragomanError } from '../../base/errors.ts';
import { Reply, type Route, type RouteRequest } from '../route.ts';

const POLICY = [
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

type BuiltFile = { bytes: Buffer; zipped: Buffer };

/** The files that are named by their content, and so never change. */
const files = new Map<string, BuiltFile>();

function isNamedByContent(name: string): boolean {
  return !/\.(html|txt)$/.test(name);
}

/** Only a name that the folder lists is read, so no name can lead out of it. */
async function builtFile(folder: string, name: string): Promise<BuiltFile> {
  const root = dirname(createRequire(import.meta.url).resolve('dragoman-cms/package.json'));
  const within = join(root, 'dist/console', folder);
  const known = files.get(`${within}/${name}`);
  if (known) return known;
  const names = await readdir(within).catch(() => {
    throw new DragomanError('not-found', 'The console is not built; run "npm run build"');
  });
  if (!names.includes(name)) throw new DragomanError('not-found', `The console has no file "${name}"`);
  const bytes = await readFile(join(within, name));
  const file = { bytes, zipped: await promisify(gzip)(bytes) };
  if (isNamedByContent(name)) files.set(`${within}/${name}`, file);
  return file;
}

async function serve({ incoming }: RouteRequest, folder: string, name: string): Promise<Reply> {
  const { bytes, zipped } = await builtFile(folder, name);
  const zips = /\bgzip\b(?!;q=0(?!\.\d*[1-9]))/.test(incoming.headers['accept-encoding'] ?? '');

  return new Reply(zips ? zipped : bytes, {
    'content-type': MEDIA_TYPES[extname(name)] ?? 'application/octet-stream',
    'content-security-policy': POLICY,
    'referrer-policy': 'no-referrer',
    'cache-control': isNamedByContent(name) ? 'public, max-age=31536000, immutable' : 'no-cache',
    vary: 'accept-encoding',
    ...(zips && { 'content-encoding': 'gzip' }),
  });
}

/** The page's addresses are relative, so under a prefix such as `/cms` it has to be opened as `/cms/`. */
function page(request: RouteRequest): Reply | Promise<Reply> {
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
    handle: page,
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
