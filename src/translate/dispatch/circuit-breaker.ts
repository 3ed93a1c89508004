import type { ServiceError } from '../service-error.ts';

/** Transient (`passing`) faults in a row that open the circuit. Any other fault opens it at once. */
const FAILURES_TO_OPEN = 3;
const PROBE_INTERVAL_MS = 500;

/**
 * Decides when a request may start. While the circuit is closed, only the service's concurrency and rate limits apply.
 * While it is open, the service counts as down and gets one probe request at a time, at most two a second. The first
 * success closes it again.
 */
export class CircuitBreaker {
  readonly #concurrency: number;
  readonly #intervalMs: number;
  #failures = 0;
  #nextStart = 0;
  #nextProbe = 0;
  #retryAfterError: ServiceError | undefined;

  constructor({ concurrency, requestsPerSecond }: { concurrency: number; requestsPerSecond?: number }) {
    this.#concurrency = concurrency;
    this.#intervalMs = requestsPerSecond ? 1000 / requestsPerSecond : 0;
  }

  get isOpen(): boolean {
    return this.#failures >= FAILURES_TO_OPEN;
  }

  /** The error whose `retryAt` is still in the future, if any. Until then, segments fail with it without being sent. */
  get retryAfterError(): ServiceError | undefined {
    return (this.#retryAfterError?.retryAt ?? 0) > Date.now() ? this.#retryAfterError : undefined;
  }

  /** Milliseconds until the next request may start; infinite when a running one has to end first. */
  delayMs(running: number): number {
    if (running >= (this.isOpen ? 1 : this.#concurrency)) return Number.POSITIVE_INFINITY;
    return Math.max(this.#nextStart, this.isOpen ? this.#nextProbe : 0) - performance.now();
  }

  recordStart(): void {
    this.#nextStart = performance.now() + this.#intervalMs;
  }

  recordSuccess(): void {
    this.#failures = 0;
  }

  recordFailure(error: ServiceError): void {
    this.#failures += error.fault === 'passing' ? 1 : FAILURES_TO_OPEN;
    this.#nextProbe = performance.now() + PROBE_INTERVAL_MS;
    // Only a request to wait stops new work. A quota may be raised before its time, which a probe then finds out.
    if (error.fault !== 'passing') return;
    if ((error.retryAt ?? 0) > (this.#retryAfterError?.retryAt ?? 0)) this.#retryAfterError = error;
  }
}
