import { API_KEY, startStandIn } from './stand-in.ts';

const GRPC_CODES = { 400: 3, 401: 16, 404: 5, 429: 8 };
const error = (status, message) => ({ code: GRPC_CODES[status] ?? 13, message, details: [] });

/** Yandex Cloud Translate v2: 10,000 characters over all texts. */
export function startYandex() {
  return startStandIn({
    type: 'yandex',
    config: { apiKey: API_KEY },
    read: ({ headers, body: { texts, sourceLanguageCode, targetLanguageCode } }) => ({
      path: '/translate/v2/translate',
      key: headers.authorization?.replace('Api-Key ', ''),
      texts,
      from: sourceLanguageCode,
      to: targetLanguageCode,
      tooLarge: [...texts.join('')].length > 10_000,
    }),
    answer: (texts) => ({ translations: texts.map((text) => ({ text })) }),
    error,
    refusals: {
      credentials: [401, error(401, 'Unknown api key')],
      language: [400, error(400, 'unsupported target_language_code')],
      'too-large': [400, error(400, 'total texts length must be not greater than 10000')],
      setup: [400, error(400, 'Specified folder ID does not match with service account folder ID')],
    },
  });
}
