export * from '../shared/tagged.ts';
