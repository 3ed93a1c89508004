export { cut } from './segment.ts';
