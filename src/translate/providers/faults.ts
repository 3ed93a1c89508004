import { retryAfterTime } from '../../base/backoff.ts';
import { messageOf } from '../../base/errors.ts';
import { scrubber } from '../scrub.ts';
import { type Overload, ServiceError, type ServiceFault } from '../service-error.ts';
import { labelOf } from './languages.ts';
import type { Pair } from './provider.ts';

const MAX_DETAIL_LENGTH = 300;

/** For services that answer a rate limit with another status than 429. */
const RATE_LIMIT = /rate (limit|exceeded)/i;
const REQUEST_LIMIT = /requests? ?per ?(sec|min|hour)/i;

const BY_STATUS: Record<number, ServiceFault> = {
  400: 'rejected',
  401: 'credentials',
  402: 'quota',
  403: 'credentials',
  408: 'passing',
  409: 'passing',
  413: 'too-large',
  414: 'too-large',
  422: 'rejected',
  425: 'passing',
  429: 'passing',
};

/** An HTTP response without a translation. */
export interface ErrorResponse {
  status: number;
  /** The service's error message. */
  message?: string;
  retryAfter?: string | null;
  /** When to try again, if the body says so. `retryAfter` overrides it. */
  retryAt?: number;
  /** The name of the rate limit that was hit, if the body has it apart from the message. */
  limit?: string;
  /** The fault that the service's error code stands for. It overrides the message and the status. */
  fault?: ServiceFault;
  /** The fault to report when no message pattern matches, instead of the usual one for the status. */
  otherwise?: ServiceFault;
}

/**
 * Patterns for a service's error messages, and the fault that each stands for. The first match overrides a 4xx status.
 */
export type MessagePatterns = [RegExp, ServiceFault][];

/** Builds one service's `ServiceError`s. It redacts secrets, because services and SDKs quote keys in their messages. */
export class Faults {
  readonly #service: string;
  readonly #scrub: (text: string) => string;
  readonly #patterns: MessagePatterns;

  constructor(service: string, secrets: (string | undefined)[] = [], patterns: MessagePatterns = []) {
    this.#service = service;
    this.#patterns = patterns;
    this.#scrub = scrubber(secrets.filter((secret) => secret !== undefined));
  }

  /** Classifies an HTTP response without a translation. */
  refused(pair: Pair, refusal: ErrorResponse): ServiceError {
    const { status, message = '', retryAfter } = refusal;
    if (status < 300) return this.garbled(message);
    if (status < 400) {
      return this.#error('setup', 'answered with a redirect, which is not followed; set the endpoint to its target');
    }
    const byMessage = status < 500 ? this.#patterns.find(([pattern]) => pattern.test(message))?.[1] : undefined;
    const fault =
      refusal.fault ?? byMessage ?? refusal.otherwise ?? BY_STATUS[status] ?? (status < 500 ? 'setup' : 'passing');
    if (fault === 'language') return this.unsupportedPair(pair, message);
    const isLimited = fault === 'passing' && (status === 429 || RATE_LIMIT.test(message));
    const limit = REQUEST_LIMIT.test(refusal.limit ?? message) ? 'request-limit' : 'rate-limit';
    return this.#error(fault, `answered ${status}`, message, {
      retryAt: retryAfterTime(retryAfter) ?? refusal.retryAt,
      overload: isLimited ? limit : undefined,
    });
  }

  /** The service does not support this language pair. */
  unsupportedPair({ from, to }: Pair, detail?: string): ServiceError {
    return this.#error('language', `does not translate from ${labelOf(from)} to ${labelOf(to)}`, detail);
  }

  /** No complete response arrived. */
  unreachable(error: unknown): ServiceError {
    let reason = error;
    while (reason instanceof Error && reason.cause instanceof Error) reason = reason.cause;
    return this.#error('passing', 'did not answer', messageOf(reason) || messageOf(error));
  }

  /** The request succeeded, but the response is not in the expected form. */
  garbled(detail?: string): ServiceError {
    return this.#error('passing', 'gave a reply that cannot be used', detail);
  }

  #error(
    fault: ServiceFault,
    what: string,
    detail = '',
    options?: { retryAt?: number; overload?: Overload },
  ): ServiceError {
    const short = this.#scrub(detail).slice(0, MAX_DETAIL_LENGTH).replace(/\s+/g, ' ').trim();
    return new ServiceError(fault, `${this.#service} ${what}${short && `: ${short}`}`, options);
  }
}
