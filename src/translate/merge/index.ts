/**
 * Alignment and the three-way merge of segments, for one field and without I/O. The server, XLIFF and the files all
 * use it. See docs/internals/merge.md.
 */
export { adoptTranslation, recordEdit } from './edit.ts';
export { joinSegments } from './joins.ts';
export { planMerge } from './merge.ts';
export { newSegments } from './new-segments.ts';
export { listSegments, setSegments, traceSegments } from './segments.ts';
export { alignTranslation, keepEditedParagraphs } from './whole-values.ts';
