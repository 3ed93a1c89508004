import type { LanguageModel } from 'ai';
import { ServiceError } from '../../service-error.ts';
import { baseUrl } from '../config.ts';
import { serviceFetch } from '../transport.ts';

/** Excludes the string form of `LanguageModel`, which the AI SDK would route through Vercel's gateway. */
type Model = Extract<LanguageModel, { specificationVersion: 'v3' }>;

/** With both `apiKey` and `baseURL` given, no SDK reads them from the environment. */
type Connection = { apiKey: string | undefined; baseURL: string; fetch: typeof fetch };

interface Vendor {
  title: string;
  endpoint?: string;
  /** For an SDK whose own default is too low for a full batch. */
  maxOutputTokens?: number;
  load(connection: Connection, model: string): Promise<Model>;
}

export type VendorName = 'openai' | 'anthropic' | 'google' | 'openai-compatible';

export const VENDORS: Record<VendorName, Vendor> = {
  openai: {
    title: 'OpenAI',
    endpoint: 'https://api.openai.com/v1',
    load: async (connection, model) => (await import('@ai-sdk/openai')).createOpenAI(connection).chat(model),
  },
  anthropic: {
    title: 'Anthropic',
    endpoint: 'https://api.anthropic.com/v1',
    maxOutputTokens: 8192,
    load: async (connection, model) => (await import('@ai-sdk/anthropic')).createAnthropic(connection)(model),
  },
  google: {
    title: 'Google Gemini',
    endpoint: 'https://generativelanguage.googleapis.com/v1beta',
    load: async (connection, model) => (await import('@ai-sdk/google')).createGoogleGenerativeAI(connection)(model),
  },
  'openai-compatible': {
    title: 'The model server',
    async load(connection, model) {
      const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
      return createOpenAICompatible({ ...connection, name: 'compatible', supportsStructuredOutputs: true })(model);
    },
  },
};

export async function loadModel(
  name: VendorName,
  config: { model: string; apiKey?: string; endpoint?: string; maxOutputTokens?: number },
): Promise<Model> {
  const vendor = VENDORS[name];
  const { endpoint = vendor.endpoint, maxOutputTokens = vendor.maxOutputTokens } = config;
  if (!endpoint) throw new ServiceError('setup', `The provider ${name} needs an endpoint`);
  const { wrapLanguageModel } = await import('ai');
  return wrapLanguageModel({
    model: await vendor.load({ apiKey: config.apiKey, baseURL: baseUrl(endpoint), fetch: serviceFetch }, config.model),
    middleware: {
      specificationVersion: 'v3',
      transformParams: async ({ params }) => ({
        ...params,
        maxOutputTokens,
        providerOptions: { openai: { store: false } },
      }),
      // The AI SDK would print its warnings between the lines of the log.
      wrapGenerate: async ({ doGenerate }) => ({ ...(await doGenerate()), warnings: [] }),
    },
  });
}
