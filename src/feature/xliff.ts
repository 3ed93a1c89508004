/** XLIFF, the exchange format of translators' tools. The code is loaded at first use, to keep the server's start quick. */
import type * as Reader from '../translate/exchange/xliff-read.ts';
import type * as Writer from '../translate/exchange/xliff-write.ts';

/** Parses an XLIFF 1.2 or 2.0 document from its bytes. */
export const readXliff: typeof Reader.readXliff = async (...given) =>
  (await import('../translate/exchange/xliff-read.ts')).readXliff(...given);

/** Streams an XLIFF document as pieces of text. */
export const writeXliff: typeof Writer.writeXliff = async function* (...given) {
  yield* (await import('../translate/exchange/xliff-write.ts')).writeXliff(...given);
};
