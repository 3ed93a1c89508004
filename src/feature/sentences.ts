/** Segmenting and aligning values. The code is loaded at first use, because its parsers would slow the server's start. */
import type * as Formats from '../translate/formats/index.ts';
import type * as Merge from '../translate/merge/index.ts';

const merge = (): Promise<typeof Merge> => import('../translate/merge/index.ts');
const formats = (): Promise<typeof Formats> => import('../translate/formats/index.ts');

/** Splits a value into `segments` (its sentences), and gives a `splice` that puts their translations back in. */
export const segmentValue: typeof Formats.cut = async (...given) => (await formats()).cut(...given);

export const alignTranslation: typeof Merge.alignTranslation = async (given) => (await merge()).alignTranslation(given);

export const keepEditedParagraphs: typeof Merge.keepEditedParagraphs = async (given) =>
  (await merge()).keepEditedParagraphs(given);

export const adoptTranslation: typeof Merge.adoptTranslation = async (...given) =>
  (await merge()).adoptTranslation(...given);

export const listSegments: typeof Merge.listSegments = async (...given) => (await merge()).listSegments(...given);

export const planMerge: typeof Merge.planMerge = async (...given) => (await merge()).planMerge(...given);

export const recordEdit: typeof Merge.recordEdit = async (...given) => (await merge()).recordEdit(...given);

export const setSegments: typeof Merge.setSegments = async (...given) => (await merge()).setSegments(...given);
