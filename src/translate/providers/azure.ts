import type { TextTranslationClient } from '@azure-rest/ai-translation-text';
import { type JsonValue, valueAt } from '../../shared/json.ts';
import type { ServiceFault } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField, textField } from './config.ts';
import { Faults } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import { textAt, textsAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
import type { Provider, ProviderType } from './provider.ts';
import { serviceFetch } from './transport.ts';

type Config = { subscriptionKey?: string; region?: string; endpoint?: string };

const ENDPOINT = 'https://api.cognitive.microsofttranslator.com';

const CODES: LanguageCodes = {
  zh: 'zh-Hans',
  'zh-Hant': 'zh-Hant',
  'pt-PT': 'pt-pt',
  'fr-CA': 'fr-ca',
  'fa-AF': 'prs',
  sr: 'sr-Cyrl',
  'sr-Latn': 'sr-Latn',
  mn: 'mn-Cyrl',
  no: 'nb',
  ku: 'kmr',
  ckb: 'ku',
  lg: 'lug',
  ny: 'nya',
  rn: 'run',
  hmn: 'mww',
};

/** By Azure's six-digit error code. */
const FAULTS: Record<number, ServiceFault> = {
  400019: 'language',
  400023: 'language',
  400035: 'language',
  400036: 'language',
  400050: 'too-large',
  400072: 'too-large',
  400077: 'too-large',
  403001: 'quota',
};

export const azure: ProviderType = {
  title: 'Azure Translator',
  configSchema: configSchema(
    {
      subscriptionKey: secretField('Subscription key', 'Either key of the Translator resource.'),
      region: {
        ...textField('Region', 'Such as westeurope. Leave it out for a global resource.'),
        pattern: '^[A-Za-z0-9-]+$',
      },
      endpoint: endpointField(`Replaces ${ENDPOINT}, for example with the resource's own address.`),
    },
    ['subscriptionKey'],
  ),
  create,
};

async function create(config: Config): Promise<Provider> {
  const key = cleanKey('subscriptionKey', config.subscriptionKey);
  const faults = new Faults(azure.title, [key]);
  const client = await connect(key, config);

  return htmlProvider({
    limits: { texts: 1000, size: 50_000, concurrency: 4 },
    codes: CODES,
    faults,
    async call(texts, { from, to }, batch) {
      const inputs = texts.map((text) => ({ text, language: from, textType: 'Html', targets: [{ language: to }] }));
      const request = client.path('/translate').post({ body: { inputs }, abortSignal: batch.signal });
      const reply = await Promise.resolve(request).catch((error) => {
        throw faults.unreachable(error);
      });
      // The SDK's types promise more than it checks, and it does not throw for an HTTP error.
      const body = reply.body as unknown as JsonValue;
      if (reply.status === '200') return textsAt(body, ['value'], ['translations', 0, 'text']);
      throw faults.refused(batch, {
        status: Number(reply.status),
        message: textAt(body, 'error', 'message'),
        retryAfter: reply.headers['retry-after'],
        fault: FAULTS[Number(valueAt(body, ['error', 'code']))],
      });
    },
  });
}

type HttpClient = Parameters<TextTranslationClient['pipeline']['sendRequest']>[0];
type PipelineResponse = Awaited<ReturnType<HttpClient['sendRequest']>>;

/** Replaces the SDK's transport, so that proxies are chosen by the same rules as for every other provider. */
const httpClient: HttpClient = {
  async sendRequest(request) {
    const { url, method, headers, body, abortSignal } = request;
    const reply = await serviceFetch(url, {
      method,
      headers: headers.toJSON(),
      body: String(body),
      signal: abortSignal as AbortSignal,
    });
    // The SDK's class for headers is in a package of its own. These are the methods that it calls on a response's.
    const received = {
      get: (name: string) => reply.headers.get(name) ?? undefined,
      toJSON: () => Object.fromEntries(reply.headers),
    };
    return {
      request,
      status: reply.status,
      headers: received as PipelineResponse['headers'],
      bodyAsText: await reply.text(),
    };
  },
};

async function connect(key: string, { region, endpoint = ENDPOINT }: Config): Promise<TextTranslationClient> {
  const { default: createClient } = await import('@azure-rest/ai-translation-text');
  const client = createClient(
    ENDPOINT,
    { key, region },
    {
      baseUrl: azureBaseUrl(endpoint),
      allowInsecureConnection: endpoint.startsWith('http:'),
      retryOptions: { maxRetries: 0 },
      redirectOptions: { maxRetries: 0 },
      httpClient,
    },
  );
  client.pipeline.removePolicy({ name: 'proxyPolicy' });
  // Given no region, the SDK sends the word "undefined" as one.
  client.pipeline.addPolicy(
    {
      name: 'omitAbsentRegion',
      sendRequest(request, next) {
        if (!region) request.headers.delete('Ocp-Apim-Subscription-Region');
        return next(request);
      },
    },
    { afterPhase: 'Retry' },
  );
  return client;
}

/**
 * Adds the API's path to a resource's own host (`NAME.cognitiveservices.…`). The SDK would add the path of the older
 * API.
 */
export function azureBaseUrl(endpoint: string): string {
  const base = baseUrl(endpoint);
  const { hostname, pathname } = new URL(base);
  return hostname.includes('.cognitiveservices.') && pathname === '/' ? `${base}/translator/text` : base;
}
