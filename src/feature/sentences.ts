/** Segmenting and aligning values. The code is loaded at first use, because its parsers would slow the server's start. */
import type * as Formats from '../translate/formats/index.ts';

const formats = (): Promise<typeof Formats> => import('../translate/formats/index.ts');

/** Splits a value into `segments` (its sentences), and gives a `splice` that puts their translations back in. */
export const segmentValue: typeof Formats.cut = async (...given) => (await formats()).cut(...given);

export const alignTranslation: typeof Formats.alignTranslation = async (given) =>
  (await formats()).alignTranslation(given);

export const keepEditedParagraphs: typeof Formats.keepEditedParagraphs = async (given) =>
  (await formats()).keepEditedParagraphs(given);
