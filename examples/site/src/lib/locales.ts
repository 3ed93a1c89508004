/** The site's own words. All else comes from Dragoman. */
const en = {
  name: 'English',
  language: 'Language',
  search: 'Search',
  results: 'Search results',
  nothing: 'No articles were found.',
  related: 'Keep reading',
  newer: 'Newer',
  older: 'Older',
  missing: 'There is no such page',
  home: 'All articles',
  preview: 'Preview: you are seeing drafts.',
  leave: 'Leave the preview',
  footer: 'An example site on Dragoman, translated by machine.',
};

export const WORDS = {
  en,
  es: {
    name: 'Español',
    language: 'Idioma',
    search: 'Buscar',
    results: 'Resultados de la búsqueda',
    nothing: 'No se ha encontrado ningún artículo.',
    related: 'Sigue leyendo',
    newer: 'Más recientes',
    older: 'Anteriores',
    missing: 'Esta página no existe',
    home: 'Todos los artículos',
    preview: 'Vista previa: estás viendo borradores.',
    leave: 'Salir de la vista previa',
    footer: 'Un sitio de ejemplo hecho con Dragoman, con traducción automática.',
  },
  de: {
    name: 'Deutsch',
    language: 'Sprache',
    search: 'Suchen',
    results: 'Suchergebnisse',
    nothing: 'Es wurden keine Artikel gefunden.',
    related: 'Weiterlesen',
    newer: 'Neuere',
    older: 'Ältere',
    missing: 'Diese Seite gibt es nicht',
    home: 'Alle Artikel',
    preview: 'Vorschau: Sie sehen Entwürfe.',
    leave: 'Vorschau verlassen',
    footer: 'Eine Beispielseite mit Dragoman, maschinell übersetzt.',
  },
} satisfies Record<string, typeof en>;

export type Locale = keyof typeof WORDS;
export const LOCALES = Object.keys(WORDS) as Locale[];
export const DEFAULT_LOCALE: Locale = 'en';

export function isLocale(text: string | undefined): text is Locale {
  return LOCALES.includes(text as Locale);
}
