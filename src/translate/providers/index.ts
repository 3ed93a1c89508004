import { apertium } from './apertium/apertium.ts';
import { aws } from './aws.ts';
import { azure } from './azure.ts';
import { deepl } from './deepl.ts';
import { google } from './google.ts';
import { libretranslate } from './libretranslate.ts';
import { llm } from './llm/llm.ts';
import type { ProviderType } from './provider.ts';
import { pseudo } from './pseudo.ts';
import { yandex } from './yandex.ts';

/** By a descriptor's `type`. Cheap to import: each SDK loads when its provider is first created. */
export const builtInProviders: Record<string, ProviderType> = {
  aws,
  azure,
  google,
  deepl,
  libretranslate,
  yandex,
  llm,
  apertium,
  pseudo,
};
