import type { Language } from '../lib/locales.ts';

/** The attributes that tie an input to its label, hint and errors, and give its language. */
export type Control = Partial<Language> & {
  id: string;
  'aria-labelledby': string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
  'aria-required'?: boolean;
};

export type EditorProps<T> = { value: T; control: Control; onChange(value: T): void };
