import { messageOf } from '../../base/errors.ts';
import { ServiceError, type ServiceFault } from '../service-error.ts';
import type { Batch } from './provider.ts';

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

export type Pair = Pick<Batch, 'from' | 'to'>;

/** An HTTP reply that is no success. */
export interface Refusal {
  status: number;
  /** The service's own words. */
  message?: string;
  retryAfter?: string | null;
  /** What the service's error code means, where the status alone would mislead. */
  fault?: ServiceFault;
}

/** Words one service's faults, and keeps its secrets out of them: services quote keys back, and so do SDKs. */
export class Faults {
  readonly #service: string;
  readonly #secrets: string[];

  constructor(service: string, ...secrets: (string | undefined)[]) {
    this.#service = service;
    this.#secrets = secrets.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []));
  }

  refused(pair: Pair, { status, message, retryAfter, fault = faultOf(status) }: Refusal): ServiceError {
    if (fault === 'language') return this.lacks(pair, message);
    if (status >= 300 && status < 400) {
      return this.#error('setup', 'answered with a redirect, which is not followed; set the endpoint to its target');
    }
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

  /** Replies are matched by position, so a list with a text too few or too many is of no use at all. */
  oneTextEach({ items }: Batch, texts: unknown): string[] {
    if (Array.isArray(texts) && texts.length === items.length && texts.every((text) => typeof text === 'string')) {
      return texts;
    }
    throw this.garbled(`it does not hold one translation for each of ${items.length} texts`);
  }

  #error(fault: ServiceFault, what: string, detail = '', retryAt?: number): ServiceError {
    const safe = this.#secrets.reduce((text, secret) => text.replaceAll(secret, '[secret]'), detail);
    const short = safe.slice(0, LONGEST_DETAIL).replace(/\s+/g, ' ').trim();
    return new ServiceError(fault, `${this.#service} ${what}${short && `: ${short}`}`, { retryAt });
  }
}

/** Such as `Mexican Spanish (es-MX)`. */
export function labelOf(locale: string): string {
  const name = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(new Intl.Locale(locale).baseName);
  return name ? `${name} (${locale})` : locale;
}

function faultOf(status: number): ServiceFault {
  return BY_STATUS[status] ?? (status >= 300 && status < 500 ? 'setup' : 'passing');
}

/** `Retry-After` is a number of seconds or a date. */
function retryTime(header: string | null | undefined): number | undefined {
  if (!header) return undefined;
  const time = Number.isNaN(Number(header)) ? Date.parse(header) : Date.now() + Number(header) * 1000;
  return Number.isFinite(time) ? time : undefined;
}
