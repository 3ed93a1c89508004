import type { Problem } from '../shared/replies/common.ts';

export type { Problem } from '../shared/replies/common.ts';

export type ErrorCode =
  | 'invalid'
  | 'unauthorized'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'too-large'
  | 'rate-limited'
  | 'not-implemented'
  | 'unavailable';

/** An expected error, whose message is safe to show to the caller. Branch on `code`, never on the message. */
export class DragomanError extends Error {
  override readonly name = 'DragomanError';
  readonly code: ErrorCode;
  readonly details: Problem[] | undefined;

  constructor(code: ErrorCode, message: string, options: { details?: Problem[]; cause?: unknown } = {}) {
    super(message, options);
    this.code = code;
    this.details = options.details;
  }
}

export function hasCode(error: unknown, code: ErrorCode): error is DragomanError {
  return error instanceof DragomanError && error.code === code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
