import type { TranslateServiceException } from '@aws-sdk/client-translate';
import { own } from '../../shared/json.ts';
import type { ServiceError, ServiceFault } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField, textField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import type { LanguageCodes } from './languages.ts';
import type { Batch, Provider, ProviderType } from './provider.ts';

type Config = { accessKey?: string; secretKey?: string; region?: string; endpoint?: string };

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
  configSchema: configSchema(
    {
      accessKey: secretField('Access key ID', 'Of an IAM user who may call translate:TranslateText.'),
      secretKey: secretField('Secret access key', 'The secret that belongs to the access key ID.'),
      region: { ...textField('Region', 'Such as us-east-1.'), pattern: '^[a-z0-9-]+$' },
      endpoint: endpointField('Replaces the address of Amazon Translate in the region.'),
    },
    ['accessKey', 'secretKey', 'region'],
  ),
  create,
};

async function create(config: Config): Promise<Provider> {
  const accessKeyId = cleanKey('accessKey', config.accessKey);
  const secretAccessKey = cleanKey('secretKey', config.secretKey);
  const faults = new Faults(aws.title, [accessKeyId, secretAccessKey], MESSAGE_PATTERNS);
  // package.json pins the SDK's exact version, because releases after early January 2027 need Node 22.
  const { TranslateClient, TranslateTextCommand } = await import('@aws-sdk/client-translate');
  const client = new TranslateClient({
    credentials: { accessKeyId, secretAccessKey },
    region: config.region,
    endpoint: config.endpoint && baseUrl(config.endpoint),
    maxAttempts: 1,
    // Left out, these would come from the environment, a profile or the instance's metadata.
    defaultsMode: 'standard',
    ignoreConfiguredEndpointUrls: true,
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
  });

  function faultOf(error: Partial<TranslateServiceException>, batch: Batch): ServiceError {
    const status = error.$metadata?.httpStatusCode;
    if (!status) return faults.unreachable(error);
    const retryAfter = error.$response?.headers['retry-after'];
    return faults.refused(batch, { status, retryAfter, message: error.message, fault: own(FAULTS, error.name ?? '') });
  }

  const provider = htmlProvider({
    limits: { texts: 1, size: 10_000, measure: (text) => Buffer.byteLength(text), concurrency: 8 },
    codes: CODES,
    faults,
    async call([text], { from, to }, batch) {
      const command = new TranslateTextCommand({
        Text: text,
        SourceLanguageCode: from,
        TargetLanguageCode: to,
        Settings: batch.formality && { Formality: FORMALITY[batch.formality] },
      });
      const reply = await client.send(command, { abortSignal: batch.signal }).catch((error) => {
        throw faultOf(error, batch);
      });
      return [reply.TranslatedText];
    },
  });
  return { ...provider, close: () => client.destroy() };
}
