/** Segmenting and aligning values. The code is loaded at first use, and large values go to a worker thread. */
import type * as Formats from '../translate/formats/segment.ts';
import type * as Merge from '../translate/merge/index.ts';
import { offload } from '../translate/offload/offload.ts';

/**
 * Splits a value into `segments` (its sentences), and gives a `splice` that puts their translations back in. That is
 * synchronous, so this alone stays in the caller's thread whatever the size.
 */
export const segmentValue: typeof Formats.cut = async (...given) =>
  (await import('../translate/formats/segment.ts')).cut(...given);

export const alignTranslation: typeof Merge.alignTranslation = async (given) =>
  offload('alignTranslation', [given], { values: [given.source, given.translation] });

export const keepEditedParagraphs: typeof Merge.keepEditedParagraphs = async (given) =>
  offload('keepEditedParagraphs', [given], { values: [given.newSource, given.edited] });

export const adoptTranslation: typeof Merge.adoptTranslation = async (field, value, adoption) =>
  offload('adoptTranslation', [field, value, adoption], { values: [field.value, value] });

export const listSegments: typeof Merge.listSegments = async (old, field, only) =>
  offload('listSegments', [old, field, only], { values: [field.value, old?.value] });

export const newSegments: typeof Merge.newSegments = async (base, field) =>
  offload('newSegments', [base, field], { values: [field.value] });

export const planMerge: typeof Merge.planMerge = async (old, field, options) =>
  offload('planMerge', [old, field, options], { values: [field.value, old?.value] });

export const recordEdit: typeof Merge.recordEdit = async (old, field, value, editor) =>
  offload('recordEdit', [old, field, value, editor], { values: [field.value, old?.value, value] });

export const joinSegments: typeof Merge.joinSegments = async (text, field, join, editor) =>
  offload('joinSegments', [text, field, join, editor], { values: [field.value, text.value] });

export const setSegments: typeof Merge.setSegments = async (old, field, translations, editor) =>
  offload('setSegments', [old, field, translations, editor], { values: [field.value, old?.value] });

export const traceSegments: typeof Merge.traceSegments = async (source, field) =>
  offload('traceSegments', [source, field], { values: [field.value, source] });
