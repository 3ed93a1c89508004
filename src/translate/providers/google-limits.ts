import { type JsonValue, valueAt } from '../../shared/json.ts';
import type { ErrorResponse } from './faults.ts';
import { textAt, textsAt } from './http.ts';

const HOUR_MS = 3_600_000;
const DAILY = /daily ?limit|per ?day/i;

/**
 * Reads which limit was hit from an error of a Google API (Cloud Translation or Gemini). These name the quota and the
 * delay in the body, and send no `Retry-After`. Empty for any other error.
 */
export function googleLimitOf(body: JsonValue | undefined): Pick<ErrorResponse, 'fault' | 'retryAt' | 'limit'> {
  const listed = valueAt(body, ['error', 'details']);
  const details = Array.isArray(listed) ? listed : [];
  const quotas = details.flatMap((detail) => [
    ...textsAt(detail, ['violations'], ['quotaId']),
    textAt(detail, 'metadata', 'quota_limit'),
  ]);
  const limit = quotas.filter(Boolean).join(' ') || undefined;
  // A daily quota comes with a delay of seconds too, which is of no use.
  if (DAILY.test(limit ?? textAt(body, 'error', 'message') ?? '')) {
    return { fault: 'quota', retryAt: nextPacificMidnight(Date.now()) };
  }
  const delay = details.map((detail) => textAt(detail, 'retryDelay')).find(Boolean) ?? '';
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(m?s)$/.exec(delay) ?? [];
  return { limit, retryAt: amount ? Date.now() + Math.ceil(Number(amount) * (unit === 's' ? 1000 : 1)) : undefined };
}

/** When Google resets daily quotas. It searches hour by hour, since a day has 23 or 25 when the clocks change. */
export function nextPacificMidnight(now: number): number {
  const day = new Intl.DateTimeFormat('en', { timeZone: 'America/Los_Angeles', day: 'numeric' });
  let time = now - (now % HOUR_MS);
  while (day.format(time) === day.format(now)) time += HOUR_MS;
  return time;
}
