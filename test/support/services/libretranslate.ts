import { decodeHTML } from 'entities';
import { API_KEY, speak, startStandIn } from './stand-in.ts';

/**
 * A LibreTranslate server that allows 25 texts of 5,000 characters. Like the real one, it translates each text between
 * two tags on its own, and decodes all entities.
 */
export function startLibreTranslate() {
  return startStandIn({
    type: 'libretranslate',
    config: { apiKey: API_KEY },
    read: ({ body: { q, source, target, api_key = API_KEY } }) => ({
      path: '/translate',
      key: api_key,
      texts: q,
      from: source,
      to: target,
      tooLarge: q.length > 25 || q.some((text) => text.length > 5000),
    }),
    speak: (to, html) => html.replace(/(<[^<>]*>)|[^<]+/g, (text, tag) => tag ?? speak(to, text)),
    answer: (texts) => ({ translatedText: texts.map((text) => decodeHTML(text)) }),
    error: (_status, error) => ({ error }),
    refusals: {
      credentials: [403, { error: 'Invalid API key' }],
      language: [400, { error: 'xx is not supported' }],
      'too-large': [400, { error: 'Invalid request: request (5001) exceeds text limit (5000)' }],
      passing: [403, { error: 'Too many request limits violations' }],
    },
  });
}
