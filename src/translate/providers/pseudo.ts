import { configSchema } from './config.ts';
import type { ProviderType } from './provider.ts';

const PLAIN = 'ACEINOUYaceinouy';
const ACCENTED = 'ÅÇÉÎÑÖÛÝåçéîñöûý';

export const pseudo: ProviderType = {
  title: 'Pseudo-localization (no real translation)',
  configSchema: configSchema({}),
  create: () => ({
    limits: { texts: 1000, size: 1_000_000 },
    markup: 'tokens',
    isPseudo: () => true,
    translate: async ({ items, to }) => ({ texts: items.map(({ text }) => pseudoLocalize(text, to)) }),
  }),
};

/** `Open <1>it</1>` gives `⟦pseudo de: Öpéñ <1>ît</1>⟧`. Tokens, tags and entities stay as they are. */
export function pseudoLocalize(text: string, locale: string): string {
  const accented = text.replace(/<[^<>]*>|&#?\w+;|[a-z]/gi, (part) =>
    part.length === 1 ? (ACCENTED[PLAIN.indexOf(part)] ?? part) : part,
  );
  return `⟦pseudo ${locale}: ${accented}⟧`;
}
