import type { Histogram } from 'prom-client';
import type { Route } from './route.ts';

const BUCKET_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** How many request times are buffered before prom-client is loaded without a scrape. */
const MAX_BUFFERED = 1000;

type Labels = { method: string; route: string; status: number };

/**
 * A histogram of how long requests took, by route and status. Loading prom-client would slow the server's start and its
 * first requests, so times are buffered until the first scrape, or until the buffer is full.
 */
export class RequestTimes {
  readonly #buffered: [Labels, seconds: number][] = [];
  #histogram: Histogram | undefined;

  record({ method, path }: Route, status: number, seconds: number): void {
    const labels = { method, route: path, status };
    if (this.#histogram) this.#histogram.observe(labels, seconds);
    // If loading fails, the next scrape tries again and reports the error.
    else if (this.#buffered.push([labels, seconds]) === MAX_BUFFERED) this.histogram().catch(() => {});
  }

  /** Holds every time recorded so far. It is in no global registry, so servers in one process keep separate figures. */
  async histogram(): Promise<Histogram> {
    const { Histogram } = await import('prom-client');
    this.#histogram ??= new Histogram({
      name: 'dragoman_request_duration_seconds',
      help: 'Time to answer',
      labelNames: ['method', 'route', 'status'],
      buckets: BUCKET_SECONDS,
      registers: [],
    });
    for (const [labels, seconds] of this.#buffered.splice(0)) this.#histogram.observe(labels, seconds);
    return this.#histogram;
  }
}
