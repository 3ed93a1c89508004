import type { ServiceError, ServiceFault } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField } from './config.ts';
import { Faults } from './faults.ts';
import { type JsonReply, jsonBytes, listAt, postJson, textAt } from './http.ts';
import { type LanguageCodes, mapPair } from './languages.ts';
import type { Batch, BatchReply, Provider, ProviderType } from './provider.ts';

type Config = { apiKey?: string; endpoint?: string };

const ENDPOINT = 'https://translation.googleapis.com';

const CODES: LanguageCodes = {
  zh: 'zh-CN',
  'zh-Hant': 'zh-TW',
  'pt-PT': 'pt-PT',
  'fr-CA': 'fr-CA',
  nb: 'no',
  fil: 'tl',
};

/** Google answers 400 to a bad key and 403 to a rate limit, so its words decide. The first match wins. */
const FAULTS: [RegExp, ServiceFault][] = [
  [/API key/i, 'credentials'],
  [/daily ?limit|per day/i, 'quota'],
  [/rate ?limit/i, 'passing'],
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

async function create(config: Config): Promise<Provider> {
  const key = cleanKey('apiKey', config.apiKey);
  const url = `${baseUrl(config.endpoint ?? ENDPOINT)}/language/translate/v2`;
  const faults = new Faults(google.title, key);
  const { v2 } = await import('@google-cloud/translate');

  async function send(batch: Batch, body: unknown): Promise<JsonReply> {
    const reply = await postJson(faults, { url, headers: { 'x-goog-api-key': key }, body, signal: batch.signal });
    if (!reply.ok) throw refusal(batch, reply);
    const texts = listAt(reply.body, 'data', 'translations').map((entry) => textAt(entry, 'translatedText'));
    faults.oneTextEach(batch, texts);
    return reply;
  }

  function refusal(batch: Batch, reply: JsonReply): ServiceError {
    const message = textAt(reply.body, 'error', 'message') ?? '';
    const fault = reply.status < 500 ? FAULTS.find(([words]) => words.test(message))?.[1] : undefined;
    return faults.refused(batch, { ...reply, message, fault });
  }

  async function translate(batch: Batch): Promise<BatchReply> {
    const client = new v2.Translate({ key });
    // The SDK's own transport cannot be aborted, puts the key in the URL and ends the process on a reply without data.
    client.request = (request, done): void => {
      send(batch, request.json).then((reply) => done(null, reply.body), done);
    };
    const sources = batch.items.map((item) => item.text);
    const [texts] = await client.translate(sources, { ...mapPair(batch, CODES, faults), format: 'html' });
    return { texts };
  }

  return { limits: { texts: 128, size: 100_000, measure: jsonBytes, concurrency: 8 }, markup: 'html', translate };
}
