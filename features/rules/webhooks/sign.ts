import { createHmac } from 'node:crypto';

/** Marks a secret whose rest is the key in base64. Any other secret is itself the key. */
export const SECRET_PREFIX = 'whsec_';

/** The headers of the Standard Webhooks scheme, so that its libraries can check a call. */
export function signedHeaders(secret: string, id: string, body: string): Record<string, string> {
  const key = secret.startsWith(SECRET_PREFIX) ? Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64') : secret;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}
