export { cut } from './cut.ts';
export { alignTranslation } from './edits/align-translation.ts';
export { keepEditedParagraphs } from './edits/keep-edits.ts';
