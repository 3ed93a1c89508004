import { messageOf } from '../../base/errors.ts';
import { scrubber } from '../scrub.ts';
import { ServiceError, type ServiceFault } from '../service-error.ts';
import { labelOf } from './languages.ts';
import type { Pair } from './provider.ts';

const LONGEST_DETAIL = 300;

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

/** An HTTP reply that holds no translation. */
interface Refusal {
  status: number;
  /** The service's own words. */
  message?: string;
  retryAfter?: string | null;
  /** What the service's error code means, where the status alone would mislead. */
  fault?: ServiceFault;
  /** What the status means at this service, when its words tell nothing more. */
  otherwise?: ServiceFault;
}

/** What a service's words mean, where the status that comes with them would mislead. The first match wins. */
export type Wordings = [RegExp, ServiceFault][];

/** Words one service's faults, and keeps its secrets out of them: services quote keys back, and so do SDKs. */
export class Faults {
  readonly #service: string;
  readonly #scrub: (text: string) => string;
  readonly #wordings: Wordings;

  constructor(service: string, secrets: (string | undefined)[] = [], wordings: Wordings = []) {
    this.#service = service;
    this.#wordings = wordings;
    this.#scrub = scrubber(secrets.filter((secret) => secret !== undefined));
  }

  refused(pair: Pair, refusal: Refusal): ServiceError {
    const { status, message = '', retryAfter } = refusal;
    if (status < 300) return this.garbled(message);
    if (status < 400) {
      return this.#error('setup', 'answered with a redirect, which is not followed; set the endpoint to its target');
    }
    const worded = status < 500 ? this.#wordings.find(([words]) => words.test(message))?.[1] : undefined;
    const fault =
      refusal.fault ?? worded ?? refusal.otherwise ?? BY_STATUS[status] ?? (status < 500 ? 'setup' : 'passing');
    if (fault === 'language') return this.lacks(pair, message);
    return this.#error(fault, `answered ${status}`, message, retryTime(retryAfter));
  }

  lacks({ from, to }: Pair, detail?: string): ServiceError {
    return this.#error('language', `does not translate from ${labelOf(from)} to ${labelOf(to)}`, detail);
  }

  unreachable(error: unknown): ServiceError {
    const reason = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    return this.#error('passing', 'did not answer', messageOf(reason) || messageOf(error));
  }

  garbled(detail?: string): ServiceError {
    return this.#error('passing', 'gave a reply that cannot be used', detail);
  }

  #error(fault: ServiceFault, what: string, detail = '', retryAt?: number): ServiceError {
    const short = this.#scrub(detail).slice(0, LONGEST_DETAIL).replace(/\s+/g, ' ').trim();
    return new ServiceError(fault, `${this.#service} ${what}${short && `: ${short}`}`, { retryAt });
  }
}

/** `Retry-After` is a number of seconds or a date. */
function retryTime(header: string | null | undefined): number | undefined {
  if (!header) return undefined;
  const time = Number.isNaN(Number(header)) ? Date.parse(header) : Date.now() + Number(header) * 1000;
  return Number.isFinite(time) ? time : undefined;
}
