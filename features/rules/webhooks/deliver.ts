import {
  backoffMs,
  type Changes,
  type ContentNode,
  type FeatureJob,
  type JobResult,
  type JsonObject,
  newId,
  retryAfterTime,
} from 'dragoman-cms/feature';
import type { Rule } from '../rule.ts';
import { signedHeaders } from './sign.ts';
import { WEBHOOKS, type Webhook, webhookId } from './webhook.ts';

export const DELIVER_JOB = 'webhook';

const DEFAULT_TIMEOUT_MS = 10_000;
const MAX_BACKOFF_MS = 3_600_000;
/** With delays that double from a second up to an hour, about three days. */
const MAX_ATTEMPTS = 84;

/** What a webhook call reports. */
type WebhookEvent = { event: string; node: ContentNode | undefined; detail?: JsonObject };
/** Why a call failed, as the end of a sentence, and the time that its `Retry-After` header names. */
type DeliveryFailure = { reason: string; retryAt?: number };

/**
 * Enqueues a job for each rule with a webhook. The jobs commit with the write (an outbox), so a refused write sends
 * nothing.
 */
export function enqueueDeliveries(changes: Changes, rules: Rule[], { event, node, detail }: WebhookEvent): void {
  const { key, caller } = changes.branch;
  const [repository, branch] = key.split('/');
  const about = node && { _doc: node._doc, _type: node._type, _qname: node._qname, changeset: node._system.changeset };
  for (const { webhook, label: rule } of rules.filter((it) => it.webhook)) {
    const data = { rule, repository, branch, by: caller.actor.name, node: about, detail };
    const message = { id: newId(), type: event, timestamp: new Date().toISOString(), data };
    changes.enqueue({ type: DELIVER_JOB, key: message.id, payload: { webhook, message } });
  }
}

/**
 * The job that makes one webhook call, and retries with back-off. It reads the webhook at each attempt, so that a
 * corrected URL or secret also applies to calls that are waiting.
 */
export async function deliver(job: FeatureJob): JobResult {
  const { branch, payload, attempts, enterLane } = job;
  const key = String(payload.webhook);
  const id = webhookId(branch, key);
  const webhook = (await branch.store.get(WEBHOOKS, id))?.data.webhook;
  if (webhook?.enabled === false) return;
  if (!enterLane(`webhook ${id}`)) return { next: 'continue' };
  const failure = webhook ? await post(webhook, id, job) : { reason: 'does not exist' };
  if (!failure) return;
  const error = `Webhook "${key}" ${failure.reason}`;
  if (attempts + 1 >= MAX_ATTEMPTS) return { next: 'park', error };
  const retryAfterMs = Math.min((failure.retryAt ?? 0) - Date.now(), MAX_BACKOFF_MS);
  const delayMs = Math.max(backoffMs(attempts, { initialMs: 1000, maxMs: MAX_BACKOFF_MS }), retryAfterMs);
  return { next: 'retry', error, at: Date.now() + delayMs };
}

/**
 * Sends the signed message. A failure quotes neither the URL nor the response body, since editors can list jobs and
 * either may hold a secret.
 */
async function post(
  webhook: Webhook,
  id: string,
  { payload, secrets, signal: stop }: FeatureJob,
): Promise<DeliveryFailure | undefined> {
  const { url, timeoutMs = DEFAULT_TIMEOUT_MS } = webhook;
  const secret = (await secrets.open(webhook.secret, id))?.secret;
  if (typeof secret !== 'string') return { reason: 'has a secret that the secret key does not open; enter it again' };
  const message = payload.message as JsonObject;
  const body = JSON.stringify(message);
  const headers = { 'content-type': 'application/json', ...signedHeaders(secret, String(message.id), body) };
  const timeout = AbortSignal.timeout(timeoutMs);
  try {
    const signal = AbortSignal.any([stop, timeout]);
    const reply = await fetch(url, { method: 'POST', headers, body, redirect: 'manual', signal });
    await reply.body?.cancel();
    if (reply.ok) return undefined;
    const note = reply.status < 400 ? '; redirects are not followed' : '';
    return { reason: `answered ${reply.status}${note}`, retryAt: retryAfterTime(reply.headers.get('retry-after')) };
  } catch (error) {
    stop.throwIfAborted();
    if (timeout.aborted) return { reason: `did not answer within ${timeoutMs} ms` };
    const code = (error as { cause?: { code?: string } }).cause?.code;
    return { reason: `could not be reached${code ? ` (${code})` : ''}` };
  }
}
