import { startAws } from './aws.ts';
import { startAzure } from './azure.ts';
import { startDeepl } from './deepl.ts';
import { startGoogle } from './google.ts';
import { startLibreTranslate } from './libretranslate.ts';
import { startLlm } from './llm.ts';
import { startYandex } from './yandex.ts';

/** Every stand-in, under a name that begins with its descriptor's type. */
export const STAND_INS = {
  aws: startAws,
  azure: startAzure,
  google: startGoogle,
  deepl: startDeepl,
  libretranslate: startLibreTranslate,
  yandex: startYandex,
  'llm openai': () => startLlm('openai'),
  'llm anthropic': () => startLlm('anthropic'),
  'llm google': () => startLlm('google'),
  'llm openai-compatible': () => startLlm('openai-compatible'),
};
