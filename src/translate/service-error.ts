/**
 * What went wrong at a translation service, which decides what happens next.
 *
 * - `passing`: a rate limit, 5xx, time-out or garbled reply. Try again later.
 * - `credentials`, `quota`, `budget`, `setup`: nothing works until an operator acts, or until `retryAt`.
 * - `language`: the service lacks this language or pair.
 * - `too-large`: the request or its reply was too large. A smaller batch may work.
 * - `rejected`: the service will never take some text of this batch.
 */
export type ServiceFault =
  'passing' | 'credentials' | 'quota' | 'budget' | 'setup' | 'language' | 'too-large' | 'rejected';

/** The input and output tokens that a language model billed for one request. */
export type Tokens = { input: number; output: number };

/**
 * Why a `passing` fault happened, when that changes what to do. A `timeout` or a `rate-limit` makes batches smaller. A
 * `request-limit` does not: it counts requests, so smaller batches would only reach it sooner.
 */
export type Overload = 'timeout' | 'rate-limit' | 'request-limit';

type ServiceErrorOptions = { retryAt?: number; tokens?: Tokens; overload?: Overload };

/**
 * A failure of a translation service rather than of one value. It has no `cause`, because SDK errors can contain keys.
 */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';
  readonly fault: ServiceFault;
  /** The earliest time worth another try, in epoch milliseconds, when it is known. */
  readonly retryAt: number | undefined;
  /** Tokens billed for a reply that cannot be used. They count in the service's usage. */
  readonly tokens: Tokens | undefined;
  readonly overload: Overload | undefined;

  constructor(fault: ServiceFault, message: string, options: ServiceErrorOptions = {}) {
    super(message);
    this.fault = fault;
    this.retryAt = options.retryAt;
    this.tokens = options.tokens;
    this.overload = options.overload;
  }
}
