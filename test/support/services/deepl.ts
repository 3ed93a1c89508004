import { API_KEY, startStandIn, UNKNOWN_LANGUAGE } from './stand-in.ts';

/** DeepL v2: a form of at most 50 texts and 128 KiB, whose source language has no variant. */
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
    answer: (texts, { from }) => ({
      translations: texts.map((text) => ({ text, detected_source_language: from.toUpperCase() })),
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
