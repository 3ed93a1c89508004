import { API_KEY, startStandIn } from './stand-in.ts';

const failure = (code, message) => ({ error: { code, message } });

/** Azure Translator, API 2026-06-06: 1,000 texts and 50,000 UTF-16 units a request. */
export function startAzure() {
  return startStandIn({
    type: 'azure',
    config: { subscriptionKey: API_KEY },
    read({ url, headers, body: { inputs = [] } }) {
      const texts = inputs.map((input) => input.text);
      return {
        path: url.searchParams.get('api-version') === '2026-06-06' && '/translate',
        key: headers['ocp-apim-subscription-key'],
        texts,
        from: inputs[0]?.language,
        to: inputs[0]?.targets[0].language,
        tooLarge: texts.length > 1000 || texts.join('').length > 50_000,
      };
    },
    answer: (texts, { to }) => ({ value: texts.map((text) => ({ translations: [{ language: to, text }] })) }),
    error: (status, message) => failure(status * 1000, message),
    refusals: {
      credentials: [401, failure(401000, 'Credentials are missing or invalid.')],
      language: [400, failure('400036', 'The target is not valid.')],
      'too-large': [400, failure(400077, 'The maximum request size has been exceeded.')],
      quota: [403, failure(403001, 'The subscription has exceeded its free quota.')],
      rejected: [400, failure(400000, 'One of the request inputs is not valid.')],
    },
  });
}
