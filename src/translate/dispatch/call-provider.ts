import { messageOf } from '../../base/errors.ts';
import type { Logger } from '../../base/log.ts';
import type { Meter } from '../meter.ts';
import type { Batch, BatchReply, Provider } from '../providers/provider.ts';
import { scrubber } from '../scrub.ts';
import { ServiceError, type Tokens } from '../service-error.ts';
import { unlessAborted } from '../unless-aborted.ts';
import { charactersOf, type QueuedBatch } from './queue.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_MESSAGE_LENGTH = 500;
/** When to try a spent quota again, if the service names no time. It may have been reset, raised or paid for. */
const QUOTA_RETRY_MS = 3_600_000;

export interface ProviderCallOptions {
  /** The service's name in error messages and the log. */
  name: string;
  provider: Provider;
  formality?: Batch['formality'];
  timeoutMs?: number;
  /** Strings to redact from error messages and the log. */
  secrets?: readonly string[];
  meter?: Meter;
  log?: Logger;
}

/**
 * Sends one batch: reserves its characters in the budget, calls the provider and records the usage. Resolves to a reply
 * for each segment, in order. A failed call throws a `ServiceError` and releases the reservation, unless the provider
 * billed tokens for it.
 */
export async function callProvider(
  batch: QueuedBatch,
  options: ProviderCallOptions,
  shutdown: AbortSignal,
): Promise<BatchReply['texts']> {
  const { name: service, meter, log, secrets = [] } = options;
  const [{ from, to }] = batch;
  const items = batch.map(({ item }) => item);
  const terms = new Map(batch.flatMap(({ glossary }) => glossary.map((entry) => [entry.term, entry] as const)));
  const characters = charactersOf(batch);
  const scrub = scrubber(secrets);
  const forLog = (texts: BatchReply['texts']): unknown[] => texts.map((text) => text && scrub(text));
  const recordUsage = (tokens: Tokens | undefined): void =>
    meter?.record(to, { requests: 1, characters, inputTokens: tokens?.input, outputTokens: tokens?.output });

  const release = await meter?.reserve?.(characters);
  log?.debug({ service, from, to, texts: forLog(items.map(({ text }) => text)) }, 'translation request');
  const started = performance.now();
  try {
    const { texts, tokens } = await callWithTimeout(
      { from, to, items, glossary: [...terms.values()] },
      options,
      shutdown,
    );
    const ms = Math.round(performance.now() - started);
    log?.debug({ service, from, to, texts: forLog(texts), tokens, ms }, 'translation reply');
    recordUsage(tokens);
    return texts;
  } catch (thrown) {
    const error = serviceErrorOf(thrown, options);
    log?.debug({ service, from, to, fault: error.fault, reason: error.message }, 'translation request failed');
    if (error.tokens) recordUsage(error.tokens);
    else await release?.();
    throw error;
  }
}

/**
 * Converts anything that a provider threw to a `ServiceError` that names the service and has its secrets redacted. An
 * error of another class becomes a `passing` fault.
 */
export function serviceErrorOf(thrown: unknown, service: Pick<ProviderCallOptions, 'name' | 'secrets'>): ServiceError {
  const error = thrown instanceof ServiceError ? thrown : new ServiceError('passing', '');
  const { fault, tokens, overload, retryAt = fault === 'quota' ? Date.now() + QUOTA_RETRY_MS : undefined } = error;
  const reason = scrubber(service.secrets ?? [])(messageOf(thrown)).slice(0, MAX_MESSAGE_LENGTH);
  return new ServiceError(fault, `Service "${service.name}": ${reason}`, { retryAt, tokens, overload });
}

/** Races the call against the timeout and shutdown, because a provider may ignore its abort signal. */
async function callWithTimeout(
  batch: Omit<Batch, 'signal'>,
  options: ProviderCallOptions,
  shutdown: AbortSignal,
): Promise<BatchReply> {
  const { provider, formality, timeoutMs = provider.limits.timeoutMs ?? DEFAULT_TIMEOUT_MS } = options;
  const controller = new AbortController();
  const onShutdown = (): void => controller.abort(new ServiceError('passing', 'it was shut down'));
  const timer = setTimeout(
    () => controller.abort(new ServiceError('passing', `no reply within ${timeoutMs} ms`, { overload: 'timeout' })),
    timeoutMs,
  );
  shutdown.addEventListener('abort', onShutdown);
  try {
    shutdown.throwIfAborted();
    const { signal } = controller;
    const reply = await unlessAborted(provider.translate({ ...batch, formality, signal }), signal);
    // Replies are matched to segments by position, so a list of another length cannot be used.
    if (reply.texts.length === batch.items.length) return reply;
    const { texts, tokens } = reply;
    throw new ServiceError('passing', `it answered ${batch.items.length} texts with ${texts.length}`, { tokens });
  } finally {
    clearTimeout(timer);
    shutdown.removeEventListener('abort', onShutdown);
  }
}
