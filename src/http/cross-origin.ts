import cors from 'cors';
import type { RequestHandler } from 'express';
import { DragomanError } from '../base/errors.ts';

const EXPOSED = ['etag', 'retry-after', 'x-request-id', 'content-disposition'];
const PREFLIGHT_SECONDS = 7200;

/** Lets pages of these origins, or of any for `*`, call the API. There are no cookies, so each still needs a token. */
export function crossOrigin(origins: readonly string[]): RequestHandler {
  const origin = origins.includes('*') ? '*' : origins.map(readOrigin);
  return cors({ origin, exposedHeaders: EXPOSED, maxAge: PREFLIGHT_SECONDS });
}

/** Browsers send one exact spelling, so any other would silently match nothing. */
function readOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.host && ['', '/'].includes(url.pathname) && !url.host.includes('*')) return `${url.protocol}//${url.host}`;
  throw new DragomanError('invalid', `"${text}" is no origin; give one such as https://app.example.com, or *`);
}
