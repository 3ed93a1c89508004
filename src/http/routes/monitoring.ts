import type { Registry } from 'prom-client';
import { hasCode } from '../../base/errors.ts';
import type { Store } from '../../store/store.ts';
import type { Usage } from '../../translate/meter.ts';
import type { Parts } from '../parts.ts';
import { Reply, type Route } from '../route.ts';

const USAGE_METRICS: Record<keyof Usage, { name: string; help: string }> = {
  requests: { name: 'dragoman_service_requests_total', help: 'Requests to a translation service' },
  characters: { name: 'dragoman_characters_sent_total', help: 'Characters sent to a translation service' },
  charactersSaved: { name: 'dragoman_memory_hit_characters_total', help: 'Characters that did not have to be sent' },
  inputTokens: { name: 'dragoman_input_tokens_total', help: 'Tokens read by a language model' },
  outputTokens: { name: 'dragoman_output_tokens_total', help: 'Tokens written by a language model' },
};

/** The routes for probes and Prometheus. A server has them even when its role is only to run jobs. */
export function monitoringRoutes(parts: Parts): Route[] {
  return [...healthRoutes(parts.store), metricsRoute(parts)];
}

function metricsRoute(parts: Parts): Route {
  return {
    method: 'GET',
    path: '/metrics',
    role: 'reader',
    summary: "This server's figures, for Prometheus",
    reply: { type: 'string', contentMediaType: 'text/plain' },
    async handle() {
      const registry = await collectMetrics(parts);
      return new Reply(await registry.metrics(), { 'content-type': registry.contentType });
    },
  };
}

/** Builds a registry for one scrape from the figures that the server's parts keep. */
async function collectMetrics({ jobs, services, times }: Parts): Promise<Registry> {
  const { Counter, Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, ...labelNames: string[]): InstanceType<typeof Gauge<string>> =>
    new Gauge({ name, help, labelNames, registers });

  registry.registerMetric(await times.histogram());

  for (const [field, metric] of Object.entries(USAGE_METRICS)) {
    const counter = new Counter({ ...metric, labelNames: ['service'], registers });
    for (const [service, usage] of services.usage.counters) counter.inc({ service }, usage[field as keyof Usage]);
  }

  // An unreachable store must not fail the scrape: that is when the other figures matter most.
  const backlog = await jobs.backlog().catch((error) => {
    if (!hasCode(error, 'unavailable')) throw error;
  });
  gauge('dragoman_store_up', 'Whether the store can be read').set(backlog ? 1 : 0);
  const jobCount = gauge('dragoman_jobs', 'Unfinished jobs of all servers', 'state');
  const jobAge = gauge('dragoman_oldest_job_age_seconds', 'Time since the oldest of them was enqueued', 'state');
  for (const { state, count, oldestSeconds } of backlog ?? []) {
    jobCount.set({ state }, count);
    jobAge.set({ state }, oldestSeconds);
  }

  gauge('process_resident_memory_bytes', 'Memory in use').set(process.memoryUsage.rss());
  return registry;
}

function healthRoutes(store: Store): Route[] {
  return [
    {
      method: 'GET',
      path: '/health',
      role: 'anyone',
      summary: 'Whether the server is ready: 503 while it cannot reach its store',
      handle: () => store.ping(),
    },
    {
      method: 'GET',
      path: '/health/live',
      role: 'anyone',
      summary: 'Whether the server is alive, however its store fares',
      handle: () => undefined,
    },
  ];
}
