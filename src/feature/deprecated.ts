/** Released names of `dragoman-cms/feature` that have moved or been renamed. They keep working; new code avoids them. */
export {
  /** @deprecated Import `requireTranslator` from `dragoman-cms/translation`. */
  requireTranslator,
} from '../base/actor.ts';
export {
  /** @deprecated Import `writtenLanguage` from `dragoman-cms/translation`. */
  writtenLanguage,
} from '../base/locale.ts';
export {
  /** @deprecated Import `compilePaths` from `dragoman-cms/translation`. */
  compilePaths,
} from '../base/path-patterns.ts';
export {
  /** @deprecated Import `compilePattern` from `dragoman-cms/translation`. */
  compilePattern,
} from '../base/pattern.ts';
export {
  /** @deprecated Use `yieldToRequests`. */
  yieldToRequests as giveWay,
} from '../base/scheduler.ts';
export {
  /** @deprecated Import `isRichText` from `dragoman-cms/translation`. */
  isRichText,
} from '../shared/rich-text.ts';
export type {
  /** @deprecated Import `ReturnedXliffFile` from `dragoman-cms/translation`. */
  ReturnedXliffFile,
  /** @deprecated Import `XliffFile` from `dragoman-cms/translation`. */
  XliffFile,
} from '../translate/exchange/xliff.ts';
export type {
  /** @deprecated Import `Field` from `dragoman-cms/translation`. */
  Field,
  /** @deprecated Import `Translator` from `dragoman-cms/translation`. */
  Translator,
} from '../translate/field.ts';
export {
  /** @deprecated Import `isMachineValue` from `dragoman-cms/translation`. */
  isMachineValue,
} from '../translate/formats/machine-value.ts';
export {
  /** @deprecated Import `ServiceError` from `dragoman-cms/translation`. */
  ServiceError,
} from '../translate/service-error.ts';
export {
  /** @deprecated Import `alignTranslation` from `dragoman-cms/translation`. */
  alignTranslation,
  /** @deprecated Import `keepEditedParagraphs` from `dragoman-cms/translation`. */
  keepEditedParagraphs,
  /** @deprecated Import `segmentValue` from `dragoman-cms/translation`. */
  segmentValue as cutIntoSentences,
} from './sentences.ts';
export {
  /** @deprecated Import `SERVICES_CHANGED` from `dragoman-cms/translation`. */
  SERVICES_CHANGED,
  /** @deprecated Import `TranslationServices` from `dragoman-cms/translation`. */
  type Translation,
} from './translation.ts';
