import { baseUrl, cleanKey, configSchema, endpointField, secretField, textField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import { post, textAt, textsAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
import type { Provider, ProviderType } from './provider.ts';

const ENDPOINT = 'https://translate.api.cloud.yandex.net';

const CODES: LanguageCodes = {
  'pt-BR': 'pt-BR',
  'sr-Latn': 'sr-Latn',
  'uz-Cyrl': 'uzbcyr',
  'kk-Latn': 'kazlat',
  nb: 'no',
  fil: 'tl',
};

const MESSAGE_PATTERNS: MessagePatterns = [
  [/(source|target)_language_code/i, 'language'],
  [/texts length/i, 'too-large'],
  [/folder/i, 'setup'],
];

export const yandex: ProviderType = {
  title: 'Yandex Translate',
  configSchema: configSchema(
    {
      apiKey: secretField('API key', 'The key of a Yandex Cloud service account that may use Translate.'),
      folderId: textField('Folder ID', "Leave it out to use the service account's own folder."),
      endpoint: endpointField(`Replaces ${ENDPOINT}.`),
    },
    ['apiKey'],
  ),
  create,
};

function create(config: { apiKey?: string; folderId?: string; endpoint?: string }): Provider {
  const key = cleanKey('apiKey', config.apiKey);
  const url = `${baseUrl(config.endpoint ?? ENDPOINT)}/translate/v2/translate`;
  const headers = { authorization: `Api-Key ${key}` };
  const faults = new Faults(yandex.title, [key], MESSAGE_PATTERNS);

  return htmlProvider({
    limits: { texts: 1000, size: 10_000, concurrency: 4 },
    codes: CODES,
    ignoresRegions: true,
    faults,
    async call(texts, { from, to }, batch) {
      const body = {
        texts,
        sourceLanguageCode: from,
        targetLanguageCode: to,
        format: 'HTML',
        folderId: config.folderId,
      };
      const reply = await post(faults, { url, headers, body, signal: batch.signal });
      if (reply.ok) return textsAt(reply.body, ['translations'], ['text']);
      throw faults.refused(batch, { ...reply, message: textAt(reply.body, 'message') });
    },
  });
}
