import type { TranslateServiceException } from '@aws-sdk/client-translate';
import { messageOf } from '../../base/errors.ts';
import { own } from '../../shared/json.ts';
import { ServiceError, type ServiceFault } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField, textField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import type { LanguageCodes } from './languages.ts';
import type { Batch, Provider, ProviderType } from './provider.ts';
import { serviceFetch } from './transport.ts';

type Config = {
  accessKey?: string;
  secretKey?: string;
  sessionToken?: string;
  useDefaultCredentials?: boolean;
  region?: string;
  endpoint?: string;
};

type Credentials = { accessKeyId: string; secretAccessKey: string; sessionToken?: string };

/** A request as the SDK hands it to its transport. */
type SignedRequest = Record<'method' | 'protocol' | 'hostname' | 'path', string> & {
  port?: number;
  query?: Record<string, string>;
  headers: Record<string, string>;
  body?: string;
};

const CREDENTIALS_RETRY_MS = 60_000;

const CODES: LanguageCodes = {
  'zh-Hant': 'zh-TW',
  'pt-PT': 'pt-PT',
  'fr-CA': 'fr-CA',
  'es-419': 'es-MX',
  'fa-AF': 'fa-AF',
  nb: 'no',
  fil: 'tl',
};

const FORMALITY = { formal: 'FORMAL', informal: 'INFORMAL' } as const;

/** Keyed by the error's name, because nearly all have status 400 and several have no class in the SDK. */
const FAULTS: Record<string, ServiceFault> = {
  ThrottlingException: 'passing',
  TooManyRequestsException: 'passing',
  LimitExceededException: 'passing',
  UnrecognizedClientException: 'credentials',
  InvalidSignatureException: 'credentials',
  IncompleteSignatureException: 'credentials',
  ExpiredTokenException: 'credentials',
  AccessDeniedException: 'credentials',
  SubscriptionRequiredException: 'setup',
  TextSizeLimitExceededException: 'too-large',
  UnsupportedLanguagePairException: 'language',
};

const MESSAGE_PATTERNS: MessagePatterns = [[/LanguageCode/i, 'language']];

export const aws: ProviderType = {
  title: 'Amazon Translate',
  configSchema: {
    ...configSchema(
      {
        accessKey: secretField('Access key ID', 'Of an IAM user or role that may call translate:TranslateText.'),
        secretKey: secretField('Secret access key', 'The secret that belongs to the access key ID.'),
        sessionToken: secretField('Session token', 'Only for temporary credentials.'),
        useDefaultCredentials: {
          type: 'boolean',
          title: "Use the machine's credentials",
          description:
            'In place of keys: from environment variables, a profile, or the role of the container or instance.',
        },
        region: { ...textField('Region', 'Such as us-east-1.'), pattern: '^[a-z0-9-]+$' },
        endpoint: endpointField('Replaces the address of Amazon Translate in the region.'),
      },
      ['region'],
    ),
    if: { properties: { useDefaultCredentials: { const: true } }, required: ['useDefaultCredentials'] },
    else: { required: ['accessKey', 'secretKey'] },
  },
  create,
};

/** The descriptor's own credentials. Undefined when it asks for the SDK's default chain. */
function credentialsOf(config: Config): Credentials | undefined {
  const { accessKey, secretKey, sessionToken } = config;
  if (!config.useDefaultCredentials) {
    return {
      accessKeyId: cleanKey('accessKey', accessKey),
      secretAccessKey: cleanKey('secretKey', secretKey),
      sessionToken: sessionToken && cleanKey('sessionToken', sessionToken),
    };
  }
  if (!accessKey && !secretKey && !sessionToken) return undefined;
  throw new ServiceError('setup', 'Give either keys or useDefaultCredentials, not both');
}

function secretsOf(credentials: Credentials | undefined): (string | undefined)[] {
  return [credentials?.accessKeyId, credentials?.secretAccessKey, credentials?.sessionToken];
}

/** Replaces the SDK's transport, which knows no proxy. The default chain also uses it, to assume a role. */
const requestHandler = {
  async handle(request: SignedRequest, options?: { abortSignal?: AbortSignal }): Promise<object> {
    const { method, protocol, hostname, port, path, query, headers, body } = request;
    const url = new URL(`${protocol}//${hostname}${port ? `:${port}` : ''}${path}`);
    url.search = String(new URLSearchParams(query));
    const reply = await serviceFetch(url, { method, headers, body, signal: options?.abortSignal });
    const received = new Uint8Array(await reply.arrayBuffer());
    return { response: { statusCode: reply.status, headers: Object.fromEntries(reply.headers), body: received } };
  },
};

async function create(config: Config): Promise<Provider> {
  const credentials = credentialsOf(config);
  // package.json pins the SDK's exact version, because releases after early January 2027 need Node 22.
  const { TranslateClient, TranslateTextCommand } = await import('@aws-sdk/client-translate');
  const client = new TranslateClient({
    credentials,
    requestHandler,
    region: config.region,
    endpoint: config.endpoint && baseUrl(config.endpoint),
    maxAttempts: 1,
    // Left out, these would come from the environment, a profile or the instance's metadata.
    defaultsMode: 'standard',
    ignoreConfiguredEndpointUrls: true,
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  });

  /**
   * Jobs that fail on credentials normally wait until the descriptor is saved. The machine's credentials are fixed
   * outside Dragoman, with no such save, so those jobs retry on a timer.
   */
  const credentialsRetryAt = (): number | undefined => (credentials ? undefined : Date.now() + CREDENTIALS_RETRY_MS);

  async function currentCredentials(): Promise<Credentials> {
    return client.config.credentials().catch((error) => {
      const message = `${aws.title} found no credentials on this machine: ${messageOf(error)}`;
      throw new ServiceError('credentials', message, { retryAt: credentialsRetryAt() });
    });
  }

  function faultOf(error: Partial<TranslateServiceException>, batch: Batch, used: Credentials): ServiceError {
    const faults = new Faults(aws.title, secretsOf(used), MESSAGE_PATTERNS);
    const status = error.$metadata?.httpStatusCode;
    if (!status) return faults.unreachable(error);
    const retryAfter = error.$response?.headers['retry-after'];
    const fault = own(FAULTS, error.name ?? '');
    const retryAt = fault === 'credentials' ? credentialsRetryAt() : undefined;
    return faults.refused(batch, { status, retryAfter, retryAt, message: error.message, fault });
  }

  const provider = htmlProvider({
    limits: { texts: 1, size: 10_000, measure: (text) => Buffer.byteLength(text), concurrency: 8 },
    codes: CODES,
    faults: new Faults(aws.title),
    async call([text], { from, to }, batch) {
      const command = new TranslateTextCommand({
        Text: text,
        SourceLanguageCode: from,
        TargetLanguageCode: to,
        Settings: batch.formality && { Formality: FORMALITY[batch.formality] },
      });
      const used = await currentCredentials();
      const reply = await client.send(command, { abortSignal: batch.signal }).catch((error) => {
        throw faultOf(error, batch, used);
      });
      return [reply.TranslatedText];
    },
  });
  return { ...provider, close: () => client.destroy() };
}
