import slugify from '@sindresorhus/slugify';

/**
 * The words of a text as a slug spells them, in lower case. Latin letters lose their accents in the way of the locale's
 * language, so German `ü` is `ue`. Other scripts stay, as their readers expect.
 */
export function slugWords(text: string, locale: string): string[] {
  const [language = 'en'] = (locale || 'en').split('-');
  // Lowered first: in Turkish a capital I would become a letter that `slugify` then drops.
  const unaccented = (run: string): string => slugify(run.toLocaleLowerCase(language), { locale: language }) || run;
  const words = text
    .normalize('NFKC')
    .replace(/(?<=\p{L})['’](?=[st]\b)|\p{Cf}/giu, '')
    .replace(/\p{sc=Latin}[\p{sc=Latin}\p{M}]*/gu, unaccented)
    .toLowerCase()
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu);
  return words ?? [];
}
