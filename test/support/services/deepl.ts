import { API_KEY, speak, startStandIn, UNKNOWN_LANGUAGE } from './stand-in.ts';

/**
 * DeepL v2: a form of at most 50 texts and 128 KiB, whose source language has no variant. A text comes back
 * unchanged, and billed, from a variant of its own language. Set `dropsSpaces` to lose the space before each tag.
 */
export function startDeepl() {
  return startStandIn({
    type: 'deepl',
    config: { apiKey: API_KEY },
    read({ headers, raw }) {
      const form = new URLSearchParams(headers['content-type'].includes('urlencoded') ? String(raw) : '');
      const texts = form.getAll('text');
      return {
        path: '/v2/translate',
        key: headers.authorization?.replace('DeepL-Auth-Key ', ''),
        body: Object.fromEntries(form),
        texts,
        from: form.get('source_lang').includes('-') ? UNKNOWN_LANGUAGE : form.get('source_lang'),
        to: form.get('target_lang'),
        tooLarge: texts.length > 50 || raw.length > 128 * 1024,
      };
    },
    speak: (to, text, { dropsSpaces }) => (dropsSpaces ? speak(to, text).replace(/ (?=<[^/])/g, '') : speak(to, text)),
    answer: (translations, { from, to, texts }) => ({
      translations: (to.startsWith(`${from}-`) && from !== 'zh' ? texts : translations).map((text) => ({
        text,
        detected_source_language: from.toUpperCase(),
      })),
    }),
    error: (_status, message) => ({ message }),
    refusals: {
      credentials: [403, { message: 'Forbidden' }],
      language: [400, { message: "Value for 'target_lang' not supported." }],
      'too-large': [413, { message: 'Request Entity Too Large' }],
      quota: [456, { message: 'Quota exceeded' }],
      rejected: [400, { message: 'Tag handling parsing failed, please check input.' }],
    },
  });
}
