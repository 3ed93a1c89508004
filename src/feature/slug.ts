/** The words of a text as a slug spells them in a locale. The tables for that are loaded at the first call. */
export async function slugWords(text: string, locale: string): Promise<string[]> {
  return (await import('../shared/slug.ts')).slugWords(text, locale);
}
