/** What a feature needs only if it translates. Published as `dragoman-cms/translation`, so every name must keep working. */
export { requireTranslator } from './base/actor.ts';
export { writtenLanguage } from './base/locale.ts';
export { compilePaths } from './base/path-patterns.ts';
export { compilePattern } from './base/pattern.ts';
export {
  adoptTranslation,
  alignTranslation,
  joinSegments,
  keepEditedParagraphs,
  listSegments,
  newSegments,
  planMerge,
  recordEdit,
  segmentValue,
  setSegments,
  traceSegments,
} from './feature/sentences.ts';
export { SERVICES_CHANGED, type TranslationServices, translationServices } from './feature/translation.ts';
export { readXliff, writeXliff } from './feature/xliff.ts';
export type {
  BulkRun,
  CopyReason,
  CostEstimate,
  Coverage,
  CoverageCounts,
  FieldRow,
  NodeStatus,
  QueuePage,
  QueueRow,
  QueueView,
  RunEstimate,
  SegmentRow,
  ServiceEstimate,
  ServiceLocalePair,
  StatusProblem,
  StatusRow,
  TranslationState,
  XliffImportReport,
} from './shared/replies/translation.ts';
export { isRichText } from './shared/rich-text.ts';
export type { ReturnedXliffFile, XliffFile } from './translate/exchange/xliff.ts';
export type { Field, Translator } from './translate/field.ts';
export { isMachineValue } from './translate/formats/machine-value.ts';
export { whyCopied } from './translate/formats/prose/copy-reason.ts';
export { isDirection } from './translate/formats/prose/settings.ts';
export { whyShapeCopies } from './translate/formats/prose/shapes.ts';
export {
  type AlignedText,
  approveSegments,
  type RecordSummary,
  type SegmentRecord,
  summarize,
} from './translate/merge/record.ts';
export { ServiceError } from './translate/service-error.ts';
export { segmentWarnings } from './translate/warnings/warnings.ts';
