/** The formats' work on sentences. It is loaded at its first use, as the parsers behind it slow the server's start. */
import type * as Formats from '../translate/formats/index.ts';

const formats = (): Promise<typeof Formats> => import('../translate/formats/index.ts');

export const cutIntoSentences: typeof Formats.cut = async (...given) => (await formats()).cut(...given);

export const alignTranslation: typeof Formats.alignTranslation = async (given) =>
  (await formats()).alignTranslation(given);

export const keepEditedParagraphs: typeof Formats.keepEditedParagraphs = async (given) =>
  (await formats()).keepEditedParagraphs(given);
