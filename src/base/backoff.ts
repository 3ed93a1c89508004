interface BackoffOptions {
  /** The delay after the first failure. */
  initialMs: number;
  /** The delay stops growing here. Jitter is applied afterwards, so it can exceed this. */
  maxMs: number;
  /**
   * The range of a random factor on the delay, so that callers that failed together do not retry together.
   * `[0.75, 1.25]` varies it by a quarter either way. There is no jitter by default.
   */
  jitter?: readonly [min: number, max: number];
}

/** Exponential back-off: the delay before a retry, which doubles with each `attempt`. The first attempt is 0. */
export function backoffMs(attempt: number, { initialMs, maxMs, jitter: [min, max] = [1, 1] }: BackoffOptions): number {
  return Math.min(initialMs * 2 ** attempt, maxMs) * (min + Math.random() * (max - min));
}

/** The time that a `Retry-After` header names, by a number of seconds or a date. Undefined if it is neither. */
export function retryAfterTime(header: string | null | undefined): number | undefined {
  if (!header) return undefined;
  const time = Number.isNaN(Number(header)) ? Date.parse(header) : Date.now() + Number(header) * 1000;
  return Number.isFinite(time) ? time : undefined;
}
