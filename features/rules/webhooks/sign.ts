import { createHmac } from 'node:crypto';

/** After this prefix, a secret is the signing key in base64. A secret without it is used as the key directly. */
export const SECRET_PREFIX = 'whsec_';

/** The signature headers of the Standard Webhooks scheme, so that a receiver can verify a call with its libraries. */
export function signedHeaders(secret: string, id: string, body: string): Record<string, string> {
  const key = secret.startsWith(SECRET_PREFIX) ? Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64') : secret;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}
