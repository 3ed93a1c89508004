declare namespace App {
  /** Set by middleware.ts. */
  interface Locals {
    cms: import('./lib/cms.ts').Cms;
    locale: import('./lib/locales.ts').Locale;
    isPreview: boolean;
  }
}
