import { ServiceError } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import { post, textAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
import type { Batch, Provider, ProviderType } from './provider.ts';

const FREE_ENDPOINT = 'https://api-free.deepl.com';
const PAID_ENDPOINT = 'https://api.deepl.com';
const QUOTA_SPENT = 456;

const CODES: LanguageCodes = {
  en: 'en-US',
  'en-GB': 'en-GB',
  pt: 'pt-BR',
  'pt-PT': 'pt-PT',
  zh: 'zh-HANS',
  'zh-Hant': 'zh-HANT',
  'es-419': 'es-419',
  'fr-CA': 'fr-CA',
  'de-CH': 'de-CH',
  'fa-AF': 'prs',
  no: 'nb',
  fil: 'tl',
  ku: 'kmr',
  kok: 'gom',
};

/** Plain `more` and `less` are refused for languages that make no such difference. */
const FORMALITY = { formal: 'prefer_more', informal: 'prefer_less' } as const;

const MESSAGE_PATTERNS: MessagePatterns = [[/(source|target)_lang|language/i, 'language']];

export const deepl: ProviderType = {
  title: 'DeepL',
  configSchema: configSchema(
    {
      apiKey: secretField('API key', 'The authentication key of a DeepL API plan, free or paid.'),
      endpoint: endpointField(`Replaces ${PAID_ENDPOINT}, or ${FREE_ENDPOINT} for a free key.`),
    },
    ['apiKey'],
  ),
  create,
};

async function create(config: { apiKey?: string; endpoint?: string }): Promise<Provider> {
  const key = cleanKey('apiKey', config.apiKey);
  const faults = new Faults(deepl.title, [key], MESSAGE_PATTERNS);
  const { DeepLClient, isFreeAccountAuthKey } = await import('deepl-node');
  const serverUrl = baseUrl(config.endpoint ?? (isFreeAccountAuthKey(key) ? FREE_ENDPOINT : PAID_ENDPOINT));
  const headers = { authorization: `DeepL-Auth-Key ${key}` };

  /**
   * The SDK's client with our transport, because its own cannot be aborted, follows redirects and drops `Retry-After`.
   * The SDK has no option for this, so we replace a method of its internal `httpClient`, and package.json pins its
   * exact version.
   */
  class BatchClient extends DeepLClient {
    constructor(batch: Batch) {
      super(key, { serverUrl, maxRetries: 0, sendPlatformInfo: false });
      const sendRequestWithBackoff = async (
        _method: string,
        path: string,
        form: { data: unknown },
      ): Promise<object> => {
        const reply = await post(faults, { url: serverUrl + path, headers, body: form.data, signal: batch.signal });
        if (reply.ok) return { statusCode: reply.status, content: JSON.stringify(reply.body) };
        const fault = reply.status === QUOTA_SPENT ? 'quota' : undefined;
        throw faults.refused(batch, { ...reply, message: textAt(reply.body, 'message'), fault });
      };
      Object.assign(this.httpClient, { sendRequestWithBackoff });
    }
  }

  return htmlProvider({
    limits: { texts: 50, size: 128 * 1024 - 512, measure: formBytes, concurrency: 4 },
    codes: CODES,
    ignoresRegions: true,
    faults,
    async call(texts, { from, to }, batch) {
      const formality = batch.formality && FORMALITY[batch.formality];
      const sourceWithoutVariant = from.replace(/-.*/, '');
      const results = await new BatchClient(batch)
        .translateText(texts, sourceWithoutVariant, to, { tagHandling: 'html', tagHandlingVersion: 'v2', formality })
        .catch((error) => {
          throw error instanceof ServiceError ? error : faults.garbled();
        });
      return results.map((result) => result.text);
    },
  });
}

/** The bytes that a text adds to a URL-encoded form, where each `<` and each non-ASCII byte takes three. */
function formBytes(text: string): number {
  return new URLSearchParams({ text }).toString().length + 1;
}
