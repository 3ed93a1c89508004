import { API_KEY, startStandIn } from './stand-in.ts';

const error = (code, message, reason = 'invalid') => ({ error: { code, message, errors: [{ reason, message }] } });

/** Google Cloud Translation v2: 128 texts and 100 KB a request. */
export function startGoogle() {
  return startStandIn({
    type: 'google',
    config: { apiKey: API_KEY },
    read: ({ url, headers, raw, body: { q = [], source, target } }) => ({
      path: '/language/translate/v2',
      key: headers['x-goog-api-key'] ?? url.searchParams.get('key'),
      texts: [q].flat(),
      from: source,
      to: target,
      tooLarge: [q].flat().length > 128 || raw.length > 102_400,
    }),
    answer: (texts) => ({ data: { translations: texts.map((translatedText) => ({ translatedText })) } }),
    error,
    refusals: {
      credentials: [400, error(400, 'API key not valid. Please pass a valid API key.', 'badRequest')],
      language: [400, error(400, 'Invalid Value')],
      'too-large': [400, error(400, 'Request payload size exceeds the limit')],
      quota: [403, error(403, 'Daily Limit Exceeded', 'dailyLimitExceeded')],
      passing: [403, error(403, 'User Rate Limit Exceeded', 'userRateLimitExceeded')],
    },
  });
}
