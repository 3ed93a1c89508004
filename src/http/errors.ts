import { DragomanError, type ErrorCode } from '../base/errors.ts';
import type { Logger } from '../base/log.ts';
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

/** Only a `DragomanError` is shown to the caller; any other goes to the log. */
export function errorReply(error: unknown, log: Logger): Reply {
  if (error instanceof URIError)
    return errorReply(new DragomanError('invalid', 'The path is not properly percent-encoded'), log);
  if (!(error instanceof DragomanError)) {
    log.error({ err: error }, 'A request failed');
    return Reply.json({ error: true, code: 'internal', message: 'Internal error; see the server log' }, 500);
  }
  const { code, message, details } = error;
  if (code === 'unavailable') log.error({ cause: message }, 'The store is unavailable');
  if (code !== 'unauthorized') return Reply.json({ error: true, code, message, details }, STATUS[code]);
  // The Cloud CMS driver refreshes its token only on this exact `error`.
  const body = { error: 'invalid_token', error_description: message, code, message };
  return Reply.json(body, STATUS[code], { 'www-authenticate': 'Bearer' });
}
