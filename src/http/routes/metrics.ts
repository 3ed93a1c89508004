import { hasCode } from '../../base/errors.ts';
import type { JobQueue } from '../../jobs/queue.ts';
import type { Usage } from '../../translate/meter.ts';
import { formatMetrics, type Metric } from '../metrics.ts';
import type { Parts } from '../parts.ts';
import { Reply, type Route } from '../route.ts';

const USAGE_METRICS: Record<keyof Usage, { name: string; help: string }> = {
  requests: { name: 'dragoman_service_requests_total', help: 'Requests to a translation service' },
  characters: { name: 'dragoman_characters_sent_total', help: 'Characters sent to a translation service' },
  charactersSaved: { name: 'dragoman_memory_hit_characters_total', help: 'Characters that did not have to be sent' },
  inputTokens: { name: 'dragoman_input_tokens_total', help: 'Tokens read by a language model' },
  outputTokens: { name: 'dragoman_output_tokens_total', help: 'Tokens written by a language model' },
};

export function metricsRoute({ jobs, services, times }: Parts): Route {
  return {
    method: 'GET',
    path: '/metrics',
    role: 'reader',
    summary: "This server's figures, for Prometheus",
    reply: { type: 'string', contentMediaType: 'text/plain' },
    async handle() {
      const text = formatMetrics([
        times.metric(),
        ...usageMetrics(services.usage.counters),
        ...(await storeMetrics(jobs)),
        gauge('process_resident_memory_bytes', 'Memory in use', [{ value: process.memoryUsage.rss() }]),
      ]);
      return new Reply(text, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' });
    },
  };
}

function usageMetrics(counters: ReadonlyMap<string, Usage>): Metric[] {
  return Object.entries(USAGE_METRICS).map(([field, metric]) => ({
    ...metric,
    type: 'counter',
    samples: [...counters].map(([service, usage]) => ({ labels: { service }, value: usage[field as keyof Usage] })),
  }));
}

/** The other figures matter most while the store is away, so that does not fail the scrape. */
async function storeMetrics(jobs: JobQueue): Promise<Metric[]> {
  const backlog = await jobs.backlog().catch((error) => {
    if (!hasCode(error, 'unavailable')) throw error;
  });
  const byState = (field: 'count' | 'oldestSeconds'): Metric['samples'] =>
    (backlog ?? []).map((row) => ({ labels: { state: row.state }, value: row[field] }));
  return [
    gauge('dragoman_store_up', 'Whether the store can be read', [{ value: backlog ? 1 : 0 }]),
    gauge('dragoman_jobs', 'Unfinished jobs of all servers', byState('count')),
    gauge('dragoman_oldest_job_age_seconds', 'Time since the oldest of them was enqueued', byState('oldestSeconds')),
  ];
}

function gauge(name: string, help: string, samples: Metric['samples']): Metric {
  return { name, type: 'gauge', help, samples };
}
