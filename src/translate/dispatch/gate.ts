import type { ServiceError } from '../service-error.ts';

/** Passing faults in a row after which a service counts as down. */
const FAULTS_UNTIL_DOWN = 3;
const PROBE_INTERVAL_MS = 500;

/**
 * Decides when a request may start. A service that is down gets one request at a time, at most two a second, and the
 * first that succeeds opens the gate again.
 */
export class Gate {
  readonly #concurrency: number;
  readonly #intervalMs: number;
  #faults = 0;
  #nextStart = 0;
  #nextProbe = 0;
  #hold: ServiceError | undefined;

  constructor({ concurrency, requestsPerSecond }: { concurrency: number; requestsPerSecond?: number }) {
    this.#concurrency = concurrency;
    this.#intervalMs = requestsPerSecond ? 1000 / requestsPerSecond : 0;
  }

  get isDown(): boolean {
    return this.#faults >= FAULTS_UNTIL_DOWN;
  }

  /** The fault with which the service asked to be left alone, for as long as that lasts. */
  get hold(): ServiceError | undefined {
    return (this.#hold?.retryAt ?? 0) > Date.now() ? this.#hold : undefined;
  }

  /** Milliseconds until the next request may start; infinite when a running one has to end first. */
  delay(running: number): number {
    if (running >= (this.isDown ? 1 : this.#concurrency)) return Number.POSITIVE_INFINITY;
    return Math.max(this.#nextStart, this.isDown ? this.#nextProbe : 0) - performance.now();
  }

  started(): void {
    this.#nextStart = performance.now() + this.#intervalMs;
  }

  answered(): void {
    this.#faults = 0;
  }

  failed(error: ServiceError): void {
    this.#faults += error.fault === 'passing' ? 1 : FAULTS_UNTIL_DOWN;
    this.#nextProbe = performance.now() + PROBE_INTERVAL_MS;
    if ((error.retryAt ?? 0) > (this.#hold?.retryAt ?? 0)) this.#hold = error;
  }
}
