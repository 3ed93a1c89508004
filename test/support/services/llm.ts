import { API_KEY, startStandIn } from './stand-in.ts';

const MODEL = 'stand-in-model';
const CONTEXT_BYTES = 32_000;

const openAiError = (code, message) => ({ error: { message, type: 'invalid_request_error', code } });
const anthropicError = (type, message) => ({ type: 'error', error: { type, message } });
const geminiError = (code, status, message) => ({ error: { code, status, message } });

/** Gemini names the quota and the delay in the body, and sends no `Retry-After`. */
function geminiLimit(quotaId, waitMs) {
  const details = [
    { '@type': 'type.googleapis.com/google.rpc.QuotaFailure', violations: [{ quotaId }] },
    { '@type': 'type.googleapis.com/google.rpc.RetryInfo', retryDelay: `${waitMs / 1000}s` },
  ];
  return [
    429,
    { error: { ...geminiError(429, 'RESOURCE_EXHAUSTED', 'You exceeded your current quota').error, details } },
  ];
}

const openai = {
  path: '/chat/completions',
  read: (headers, { messages }) => ({
    key: headers.authorization?.replace('Bearer ', '') ?? API_KEY,
    system: messages[0].content,
    prompt: messages[1].content,
  }),
  answer: (content, finish) => ({
    choices: [
      {
        index: 0,
        message: { role: 'assistant', content },
        finish_reason: { filter: 'content_filter' }[finish] ?? finish,
      },
    ],
    usage: { prompt_tokens: 120, completion_tokens: 30 },
  }),
  error: (_status, message) => openAiError(null, message),
  // As Groq answers. OpenAI has the same words and code, with the status 429.
  rateLimit: ({ isAlone }) =>
    isAlone
      ? [413, openAiError('rate_limit_exceeded', 'Request too large for model on tokens per minute (TPM)')]
      : undefined,
  refusals: {
    credentials: [401, openAiError('invalid_api_key', 'Incorrect API key provided')],
    'too-large': [400, openAiError('context_length_exceeded', 'Please reduce the length of the messages.')],
    quota: [429, openAiError('insufficient_quota', 'You exceeded your current quota')],
    setup: [400, openAiError('unsupported_parameter', 'This parameter is not supported')],
    rejected: [400, openAiError('content_policy_violation', 'Your request was rejected')],
  },
};

const anthropic = {
  path: '/messages',
  read: (headers, { system, messages }) => ({
    key: headers['x-api-key'],
    system: system[0].text,
    prompt: messages[0].content[0].text,
  }),
  answer(text, finish, { tools }) {
    const usesTool = tools && finish === 'stop';
    return {
      type: 'message',
      content: [
        usesTool ? { type: 'tool_use', id: 'a', name: 'json', input: JSON.parse(text) } : { type: 'text', text },
      ],
      stop_reason: usesTool ? 'tool_use' : { stop: 'end_turn', length: 'max_tokens', filter: 'refusal' }[finish],
      usage: { input_tokens: 120, output_tokens: 30 },
    };
  },
  error: (_status, message) => anthropicError('api_error', message),
  refusals: {
    credentials: [401, anthropicError('authentication_error', 'invalid x-api-key')],
    'too-large': [400, anthropicError('invalid_request_error', 'prompt is too long')],
    quota: [400, anthropicError('invalid_request_error', 'Your credit balance is too low')],
    passing: [529, anthropicError('overloaded_error', 'Overloaded')],
    setup: [404, anthropicError('not_found_error', 'model: unknown')],
  },
};

const google = {
  path: `/models/${MODEL}:generateContent`,
  read: (headers, { systemInstruction, contents }) => ({
    key: headers['x-goog-api-key'],
    system: systemInstruction.parts[0].text,
    prompt: contents[0].parts[0].text,
  }),
  answer: (text, finish) => ({
    candidates: [
      {
        content: { parts: [{ text }] },
        finishReason: { stop: 'STOP', length: 'MAX_TOKENS', filter: 'SAFETY' }[finish],
      },
    ],
    usageMetadata: { promptTokenCount: 120, candidatesTokenCount: 30 },
  }),
  error: (status, message) => geminiError(status, 'UNKNOWN', message),
  rateLimit: ({ isTooMany, waitMs }) =>
    geminiLimit(isTooMany ? 'GenerateRequestsPerMinutePerProject' : 'GenerateContentInputTokensPerMinute', waitMs),
  refusals: {
    credentials: [400, geminiError(400, 'INVALID_ARGUMENT', 'API key not valid. Please pass a valid API key.')],
    'too-large': [400, geminiError(400, 'INVALID_ARGUMENT', 'The input token count exceeds the maximum')],
    passing: [429, geminiError(429, 'RESOURCE_EXHAUSTED', 'You exceeded your current quota')],
    quota: geminiLimit('GenerateRequestsPerDayPerProjectPerModel-FreeTier', 20_000),
  },
};

const DIALECTS = { openai, anthropic, google, 'openai-compatible': openai };

/**
 * A language model behind one vendor's API. Its calls also have `system` and `prompt`. `script(write)` decides the
 * next reply: `write` gets the right entries, `{id, text}`, and returns the model's text or `{text, finish}`, where
 * `finish` is `length` or `filter`. Set `reasons` to have a draft and a lone `</think>` precede each reply.
 */
export async function startLlm(provider = 'openai-compatible') {
  const dialect = DIALECTS[provider];
  const scripts = [];
  const standIn = await startStandIn({
    ...dialect,
    type: 'llm',
    config: { provider, model: MODEL, apiKey: API_KEY },
    read({ headers, body, raw }) {
      const call = dialect.read(headers, body);
      const { segments } = JSON.parse(call.prompt);
      const [, from, to] = call.system.match(/from .*?([\w-]+)\)? to .*?([\w-]+)\)?\.$/m);
      const texts = segments.map((segment) => segment.text);
      return { ...call, path: dialect.path, segments, texts, from, to, tooLarge: raw.length > CONTEXT_BYTES };
    },
    answer(texts, { segments, body }) {
      const translations = texts.map((text, at) => ({ id: segments[at].id, text }));
      const reply = scripts.shift()?.(translations) ?? JSON.stringify({ translations });
      if (standIn.reasons)
        return dialect.answer(`${JSON.stringify({ translations: segments })}? No.\n</think>\n${reply}`, 'stop', body);
      return dialect.answer(reply.text ?? reply, reply.finish ?? 'stop', body);
    },
  });
  return Object.assign(standIn, { script: (write) => scripts.push(write) });
}
