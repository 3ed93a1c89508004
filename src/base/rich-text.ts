export { isRichText } from '../shared/rich-text.ts';
