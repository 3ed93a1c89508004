import type { JsonValue } from '../../shared/json.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { googleLimitOf } from './google-limits.ts';
import { htmlProvider } from './html-service.ts';
import { post, textAt, textsAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
import type { Batch, Provider, ProviderType } from './provider.ts';

const ENDPOINT = 'https://translation.googleapis.com';

const CODES: LanguageCodes = {
  zh: 'zh-CN',
  'zh-Hant': 'zh-TW',
  'pt-PT': 'pt-PT',
  'fr-CA': 'fr-CA',
  nb: 'no',
  fil: 'tl',
  kok: 'gom',
  'mni-Mtei': 'mni-Mtei',
};

/** Google answers 400 to a bad key, and 403 to a rate limit. */
const MESSAGE_PATTERNS: MessagePatterns = [
  [/API key/i, 'credentials'],
  [/rate limit/i, 'passing'],
  [/too (large|long|many text)|size exceeds/i, 'too-large'],
  [/language pair|^Invalid Value/i, 'language'],
];

export const google: ProviderType = {
  title: 'Google Cloud Translation',
  configSchema: configSchema(
    {
      apiKey: secretField('API key', 'A key of a Google Cloud project that has the Cloud Translation API enabled.'),
      endpoint: endpointField(`Replaces ${ENDPOINT}.`),
    },
    ['apiKey'],
  ),
  create,
};

async function create(config: { apiKey?: string; endpoint?: string }): Promise<Provider> {
  const key = cleanKey('apiKey', config.apiKey);
  const url = `${baseUrl(config.endpoint ?? ENDPOINT)}/language/translate/v2`;
  const faults = new Faults(google.title, [key], MESSAGE_PATTERNS);
  // This path and the replaced `client.request` below are internals of the SDK, so package.json pins its exact version.
  // The public entry point also loads gRPC for v3, which blocks the server for a third of a second.
  const v2 = await import('@google-cloud/translate/build/src/v2/index.js');

  /** Replaces the SDK's transport, which cannot be aborted and puts the key in the URL. */
  async function send(body: unknown, batch: Batch): Promise<JsonValue | undefined> {
    const reply = await post(faults, { url, headers: { 'x-goog-api-key': key }, body, signal: batch.signal });
    const message = textAt(reply.body, 'error', 'message');
    if (!reply.ok) throw faults.refused(batch, { ...reply, message, ...googleLimitOf(reply.body) });
    // The SDK reads the reply unchecked in a callback, where a throw would end the process.
    const texts = textsAt(reply.body, ['data', 'translations'], ['translatedText']);
    if (texts.length === 0 || texts.includes(undefined)) throw faults.garbled('it holds no translations');
    return reply.body;
  }

  return htmlProvider({
    limits: { texts: 128, size: 100_000, measure: jsonBytes, concurrency: 32 },
    codes: CODES,
    faults,
    async call(texts, pair, batch) {
      const client = new v2.Translate({ key });
      client.request = (request, done): void => {
        send(request.json, batch).then((body) => done(null, body), done);
      };
      const [translations] = await client.translate(texts, { ...pair, format: 'html' });
      return translations;
    },
  });
}

/** The bytes that a text adds to a JSON array, with its comma. */
function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) + 1;
}
