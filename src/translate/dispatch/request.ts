import { messageOf } from '../../base/errors.ts';
import type { Logger } from '../../base/log.ts';
import type { Meter } from '../meter.ts';
import type { Batch, BatchReply, Provider } from '../providers/provider.ts';
import { scrubber } from '../scrub.ts';
import { ServiceError, type Tokens } from '../service-error.ts';
import { unlessAborted } from '../unless-aborted.ts';
import type { Load } from './queue.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const MAX_MESSAGE_LENGTH = 500;

export interface RequestOptions {
  /** What messages and the log call the service. */
  name: string;
  provider: Provider;
  formality?: Batch['formality'];
  timeoutMs?: number;
  /** Strings that must reach no message and no log. */
  secrets?: readonly string[];
  meter?: Meter;
  log?: Logger;
}

/** The provider did not answer in time. */
export class Overdue extends ServiceError {}

/** Makes one call to the provider, within its budget and deadline, and accounts for it. */
export async function request(load: Load, options: RequestOptions, stop: AbortSignal): Promise<BatchReply['texts']> {
  const { name: service, meter, log, secrets = [] } = options;
  const [{ from, to }] = load;
  const items = load.map(({ item }) => item);
  const terms = new Map(load.flatMap(({ glossary }) => glossary.map((entry) => [entry.term, entry] as const)));
  const characters = items.reduce((sum, { text }) => sum + text.length, 0);
  const scrub = scrubber(secrets);
  const shown = (texts: BatchReply['texts']): unknown[] => texts.map((text) => text && scrub(text));
  const account = (tokens: Tokens | undefined): void =>
    meter?.record(to, { requests: 1, characters, inputTokens: tokens?.input, outputTokens: tokens?.output });

  const release = await meter?.reserve?.(characters);
  log?.debug({ service, from, to, texts: shown(items.map(({ text }) => text)) }, 'translation request');
  const started = performance.now();
  try {
    const { texts, tokens } = await call({ from, to, items, glossary: [...terms.values()] }, options, stop);
    const ms = Math.round(performance.now() - started);
    log?.debug({ service, from, to, texts: shown(texts), tokens, ms }, 'translation reply');
    account(tokens);
    return texts;
  } catch (thrown) {
    const error = serviceErrorOf(thrown, options);
    log?.debug({ service, from, to, fault: error.fault, reason: error.message }, 'translation request failed');
    if (error.tokens) account(error.tokens);
    else await release?.();
    throw error;
  }
}

/** Whatever a provider threw, as a fault that names the service and is safe to show. */
export function serviceErrorOf(thrown: unknown, service: Pick<RequestOptions, 'name' | 'secrets'>): ServiceError {
  const { fault, retryAt, tokens } = thrown instanceof ServiceError ? thrown : new ServiceError('passing', '');
  const reason = scrubber(service.secrets ?? [])(messageOf(thrown)).slice(0, MAX_MESSAGE_LENGTH);
  const Kind = thrown instanceof Overdue ? Overdue : ServiceError;
  return new Kind(fault, `Service "${service.name}": ${reason}`, { retryAt, tokens });
}

/** The deadline is a race, because some SDKs cannot be aborted. */
async function call(batch: Omit<Batch, 'signal'>, options: RequestOptions, stop: AbortSignal): Promise<BatchReply> {
  const { provider, formality, timeoutMs = provider.limits.timeoutMs ?? DEFAULT_TIMEOUT_MS } = options;
  const controller = new AbortController();
  const onStop = (): void => controller.abort(new ServiceError('passing', 'it was shut down'));
  const timer = setTimeout(
    () => controller.abort(new Overdue('passing', `no reply within ${timeoutMs} ms`)),
    timeoutMs,
  );
  stop.addEventListener('abort', onStop);
  try {
    stop.throwIfAborted();
    const { signal } = controller;
    const reply = await unlessAborted(provider.translate({ ...batch, formality, signal }), signal);
    // With texts missing or added, there is no telling which translation belongs to which sentence.
    if (reply.texts.length === batch.items.length) return reply;
    const { texts, tokens } = reply;
    throw new ServiceError('passing', `it answered ${batch.items.length} texts with ${texts.length}`, { tokens });
  } finally {
    clearTimeout(timer);
    stop.removeEventListener('abort', onStop);
  }
}
