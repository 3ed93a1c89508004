import type { APICallError } from 'ai';
import { tryParseJson } from '../../../shared/json.ts';
import { ServiceError, type ServiceFault } from '../../service-error.ts';
import { cleanKey, configSchema, endpointField, secretField, textField } from '../config.ts';
import { Faults, type MessagePatterns } from '../faults.ts';
import { googleLimitOf } from '../google-limits.ts';
import { textAt } from '../http.ts';
import type { Batch, BatchItem, BatchReply, Provider, ProviderType } from '../provider.ts';
import { loadModel, VENDORS, type VendorName } from './models.ts';
import { REPLY_SCHEMA, writePrompt } from './prompt.ts';

type Config = {
  provider: VendorName;
  model: string;
  apiKey?: string;
  endpoint?: string;
  instructions?: string;
  maxOutputTokens?: number;
  structuredOutput?: boolean;
};

/** The bytes of a batch's segments, with their hints and glossary terms. */
const BATCH_BYTES = 6000;
/**
 * The batch size for an openai-compatible server: `most` minus the instructions, but at least `least`. Ollama's default
 * context is 4,096 tokens for prompt and reply together, and it silently truncates a longer prompt.
 */
const COMPATIBLE_BATCH_BYTES = { most: 4000, least: 1000 };

const MESSAGE_PATTERNS: MessagePatterns = [
  [/insufficient_quota|credit balance/i, 'quota'],
  // A request that is over a per-minute limit by itself. Groq and OpenAI give it the code of any other rate limit.
  [/request too large/i, 'too-large'],
  [/^rate_limit|^RESOURCE_EXHAUSTED/, 'passing'],
  [/API key (not valid|expired)/i, 'credentials'],
  [/context[_ ](length|window|size)|prompt is too long|token count/i, 'too-large'],
  [/content[_ ](filter|policy|management)|invalid_prompt|flagged/i, 'rejected'],
];

export const llm: ProviderType = {
  title: 'Large language model',
  configSchema: {
    ...configSchema(
      {
        provider: {
          ...textField('Provider', 'Choose openai-compatible for OpenRouter, Ollama and the like.'),
          enum: Object.keys(VENDORS),
        },
        model: textField('Model', "The model's id, as the provider spells it."),
        apiKey: secretField('API key', 'An openai-compatible server may need none.'),
        endpoint: endpointField('The base URL with its version, such as http://localhost:11434/v1 for Ollama.'),
        instructions: textField('Instructions', 'Tone, audience and house style. Sent with every request.'),
        maxOutputTokens: {
          type: 'integer',
          minimum: 1,
          title: 'Most output tokens',
          description: 'For one reply, reasoning included. A batch whose reply is cut off is split.',
        },
        structuredOutput: {
          type: 'boolean',
          title: 'Structured output',
          description: "Whether to send the reply's JSON Schema. On by default, except for openai-compatible.",
        },
      },
      ['provider', 'model'],
    ),
    if: { properties: { provider: { const: 'openai-compatible' } } },
    // biome-ignore lint/suspicious/noThenProperty: a JSON Schema keyword
    then: { required: ['endpoint'] },
    else: { required: ['apiKey'] },
  },
  create: (config) => create(config as Config),
};

async function create(config: Config): Promise<Provider> {
  const isCompatible = config.provider === 'openai-compatible';
  const apiKey = isCompatible && !config.apiKey ? undefined : cleanKey('apiKey', config.apiKey);
  const { title } = VENDORS[config.provider];
  const faults = new Faults(title, [apiKey], MESSAGE_PATTERNS);
  const model = await loadModel(config.provider, { ...config, apiKey });
  const [{ generateText, Output }, { readReply }] = await Promise.all([import('ai'), import('./reply.ts')]);
  // Asks for JSON but takes the reply as text: the SDK would refuse all of it for one flaw.
  const responseFormat = Promise.resolve({ type: 'json' as const, schema: REPLY_SCHEMA });
  const output = (config.structuredOutput ?? !isCompatible) ? { ...Output.text(), responseFormat } : undefined;

  function faultOf(error: Partial<APICallError>, batch: Batch): ServiceError {
    const { statusCode: status, responseHeaders, responseBody = '' } = error;
    if (!status) return faults.unreachable(error);
    const body = tryParseJson(responseBody);
    const code = ['code', 'type', 'status'].map((key) => textAt(body, 'error', key)).find(Boolean);
    const message = [code, error.message].filter(Boolean).join(': ');
    // A bad request that matches no message pattern is about the model or its settings. A smaller batch would not help.
    const otherwise = status === 400 || status === 422 ? 'setup' : undefined;
    const limit =
      code === 'RESOURCE_EXHAUSTED' ? googleLimitOf(body) : status === 413 && { fault: 'too-large' as const };
    return faults.refused(batch, {
      status,
      message,
      otherwise,
      retryAfter: responseHeaders?.['retry-after'],
      ...limit,
    });
  }

  async function translate(batch: Batch): Promise<BatchReply> {
    const request = { ...writePrompt(batch, config.instructions), model, output, maxRetries: 0 };
    const { text, finishReason, usage } = await generateText({ ...request, abortSignal: batch.signal }).catch(
      (error) => {
        throw faultOf(error, batch);
      },
    );
    const tokens = { input: usage.inputTokens ?? 0, output: usage.outputTokens ?? 0 };
    const unusable = (fault: ServiceFault, what: string): ServiceError =>
      new ServiceError(fault, `${title} ${what}`, { tokens });
    if (finishReason === 'length') throw unusable('too-large', 'cut its reply off at the token limit');
    if (finishReason === 'content-filter') throw unusable('rejected', 'refused to translate the text');
    if (!text && finishReason !== 'stop') throw unusable('passing', 'gave an empty reply');
    const texts = readReply(text, batch);
    if (!texts) throw unusable('rejected', 'numbered its translations wrongly');
    return { texts, tokens };
  }

  const measure = (text: string): number => Buffer.byteLength(text);
  const { most, least } = COMPATIBLE_BATCH_BYTES;
  const size = isCompatible ? Math.max(least, most - measure(config.instructions ?? '')) : BATCH_BYTES;
  const limits = { texts: 50, size, measure, overhead, concurrency: 4, timeoutMs: 180_000 };
  return { limits, markup: 'tokens', followsHints: true, translate };
}

/** The bytes that a segment adds to the prompt besides its text. */
function overhead(item: BatchItem, glossary: Batch['glossary']): number {
  return Buffer.byteLength(JSON.stringify([{ id: 10, ...item, text: '' }, ...glossary]));
}
