import type { Route } from './route.ts';

const BUCKET_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, Infinity];

type Sample = { suffix?: string; labels?: Record<string, string | number>; value: number };
type Timing = { counts: number[]; seconds: number };

export type Metric = { name: string; type: 'counter' | 'gauge' | 'histogram'; help: string; samples: Sample[] };

/** How long requests took, by route and status. Recording is a few additions; the rest waits for a scrape. */
export class RequestTimes {
  readonly #routes = new Map<Route, Map<number, Timing>>();

  record(route: Route, status: number, seconds: number): void {
    const statuses = this.#routes.get(route) ?? new Map<number, Timing>();
    const timing = statuses.get(status) ?? { counts: BUCKET_SECONDS.map(() => 0), seconds: 0 };
    this.#routes.set(route, statuses.set(status, timing));
    const bucket = BUCKET_SECONDS.findIndex((most) => seconds <= most);
    timing.counts[bucket] = (timing.counts[bucket] ?? 0) + 1;
    timing.seconds += seconds;
  }

  metric(): Metric {
    const samples: Sample[] = [];
    for (const [{ method, path }, statuses] of this.#routes) {
      for (const [status, { counts, seconds }] of statuses) {
        const labels = { method, route: path, status };
        let value = 0;
        for (const [bucket, most] of BUCKET_SECONDS.entries()) {
          value += counts[bucket] ?? 0;
          samples.push({ suffix: '_bucket', labels: { ...labels, le: most === Infinity ? '+Inf' : most }, value });
        }
        samples.push({ suffix: '_sum', labels, value: seconds }, { suffix: '_count', labels, value });
      }
    }
    return { name: 'dragoman_request_duration_seconds', type: 'histogram', help: 'Time to answer', samples };
  }
}

/** Prometheus's text format, version 0.0.4. */
export function formatMetrics(metrics: Metric[]): string {
  const lines = metrics.flatMap(({ name, type, help, samples }) => [
    `# HELP ${name} ${help}`,
    `# TYPE ${name} ${type}`,
    ...samples.map(({ suffix = '', labels, value }) => `${name}${suffix}${formatLabels(labels)} ${value}`),
  ]);
  return `${lines.join('\n')}\n`;
}

function formatLabels(labels: Sample['labels']): string {
  const quoted = (value: string | number): string =>
    `"${String(value).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  return labels ? `{${Object.entries(labels).map(([name, value]) => `${name}=${quoted(value)}`)}}` : '';
}
