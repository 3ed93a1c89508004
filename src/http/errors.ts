import { TooManyFailures } from '../access/throttle.ts';
import { DragomanError, type ErrorCode } from '../base/errors.ts';
import { Reply } from './route.ts';

const STATUS: Record<ErrorCode, number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'rate-limited': 429,
  'not-implemented': 501,
  unavailable: 503,
};

const UNAVAILABLE_RETRY_SECONDS = 5;

/** Only a `DragomanError` is shown to the caller. */
export function errorReply(error: unknown): Reply {
  if (!(error instanceof DragomanError))
    return Reply.json({ error: true, code: 'internal', message: 'Internal error; see the server log' }, 500);
  const { code, message, details } = error;
  if (code !== 'unauthorized')
    return Reply.json({ error: true, code, message, details }, STATUS[code], retryAfter(error));
  // The Cloud CMS driver refreshes its token only on this exact `error`.
  const body = { error: 'invalid_token', error_description: message, code, message };
  return Reply.json(body, STATUS[code], { 'www-authenticate': 'Bearer' });
}

function retryAfter(error: DragomanError): Record<string, string> {
  if (error instanceof TooManyFailures) return { 'retry-after': String(error.retryAfterSeconds) };
  return error.code === 'unavailable' ? { 'retry-after': String(UNAVAILABLE_RETRY_SECONDS) } : {};
}
