import { ServiceError } from '../service-error.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import { post, textAt, textsAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
import { PlainSentence } from './plain-sentence.ts';
import type { Provider, ProviderType } from './provider.ts';

const HOSTED_ENDPOINT = 'https://libretranslate.com';

/** The codes of the underlying models, which both old and new servers accept. */
const CODES: LanguageCodes = { 'zh-Hant': 'zt', 'pt-BR': 'pb', no: 'nb', fil: 'tl' };

const MESSAGE_PATTERNS: MessagePatterns = [
  [/limits violations|slowdown/i, 'passing'],
  [/API key/i, 'credentials'],
  [/exceeds text limit/i, 'too-large'],
  [/is not supported|not available as a target/i, 'language'],
];

export const libretranslate: ProviderType = {
  title: 'LibreTranslate',
  configSchema: configSchema({
    endpoint: endpointField(`The address of your server. Leave it out to use ${HOSTED_ENDPOINT} with a key.`),
    apiKey: secretField('API key', 'Only for a server that asks for one.'),
  }),
  create,
};

/** The characters that are sent for a sentence, in which the words of each pair of tags count twice. */
function measure(html: string): number {
  return new PlainSentence(html).texts.join('').length;
}

function create(config: { apiKey?: string; endpoint?: string }): Provider {
  if (!config.endpoint && !config.apiKey) {
    throw new ServiceError(
      'setup',
      'LibreTranslate needs the endpoint of your server, or an apiKey for the hosted one',
    );
  }
  const key = config.apiKey && cleanKey('apiKey', config.apiKey);
  const url = `${baseUrl(config.endpoint ?? HOSTED_ENDPOINT)}/translate`;
  // Errors have no codes, only localized messages, and the patterns above match the English ones.
  const headers = { 'accept-language': 'en' };
  const faults = new Faults(libretranslate.title, [key], MESSAGE_PATTERNS);

  return htmlProvider({
    limits: { texts: 25, size: 5000, measure, concurrency: 2, timeoutMs: 120_000 },
    codes: CODES,
    faults,
    async call(texts, { from, to }, batch) {
      const sentences = texts.map((text) => new PlainSentence(text));
      const q = sentences.flatMap((sentence) => sentence.texts);
      // The texts have no tags, but as `text` the server would alter their letter case and final punctuation.
      const body = { q, source: from, target: to, format: 'html', api_key: key };
      const reply = await post(faults, { url, headers, body, signal: batch.signal });
      if (!reply.ok) throw faults.refused(batch, { ...reply, message: textAt(reply.body, 'error') });
      // The server decodes all entities in its reply, so these are plain texts.
      const translations = textsAt(reply.body, ['translatedText'], []);
      if (translations.length !== q.length || !translations.every((text) => text !== undefined)) return [];
      return sentences.map((sentence) => sentence.withTags(translations.splice(0, sentence.texts.length)));
    },
  });
}
