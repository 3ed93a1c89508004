import { google } from './google.ts';
import type { ProviderType } from './provider.ts';
import { pseudo } from './pseudo.ts';

/** By a descriptor's `type`. Cheap to import: each SDK loads when its provider is first created. */
export const builtInProviders: Record<string, ProviderType> = { google, pseudo };
