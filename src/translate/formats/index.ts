export { alignTranslation } from './edits/align-translation.ts';
export { keepEditedParagraphs } from './edits/keep-edits.ts';
export { cut } from './segment.ts';
