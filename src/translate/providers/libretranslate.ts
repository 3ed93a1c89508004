import { ServiceError } from '../service-error.ts';
import { toTagged } from '../tagged.ts';
import { baseUrl, cleanKey, configSchema, endpointField, secretField } from './config.ts';
import { Faults, type MessagePatterns } from './faults.ts';
import { htmlProvider } from './html-service.ts';
import { post, textAt, textsAt } from './http.ts';
import type { LanguageCodes } from './languages.ts';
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
    limits: { texts: 25, size: 5000, concurrency: 2, timeoutMs: 120_000 },
    codes: CODES,
    faults,
    async call(texts, { from, to }, batch) {
      const body = { q: texts, source: from, target: to, format: 'html', api_key: key };
      const reply = await post(faults, { url, headers, body, signal: batch.signal });
      if (reply.ok) return textsAt(reply.body, ['translatedText'], []).map((html) => html && escapeAgain(html));
      throw faults.refused(batch, { ...reply, message: textAt(reply.body, 'error') });
    },
  });
}

/**
 * Restores the escaping of a reply. The server decodes all entities, so prose about `<b>` comes back looking like a
 * tag. Only elements with an `id` are real tags.
 */
function escapeAgain(html: string): string {
  const open: string[] = [];
  return html.replace(/<(\w+) id="?\d+"? ?\/?>|<\/(\w+)>|[<>&]/g, (part, opened?: string, closed?: string) => {
    if (opened) open.push(opened);
    else if (closed && open.includes(closed)) open.length = open.lastIndexOf(closed);
    else return toTagged([part]);
    return part;
  });
}
