import { buildMails } from '../../src/files/mail/build.ts';
import { loadMailConfig } from '../../src/files/mail/config.ts';
import { project } from './support.ts';

/** A mail with one text. `more` follows it in the column. */
export const mjml = (text, more = '') =>
  `<mjml><mj-body><mj-section><mj-column><mj-text>${text}</mj-text>${more}</mj-column></mj-section></mj-body></mjml>`;

/** A scratch project whose `mail()` compiles `mails/` with `texts/` into `out/`. */
export function mailProject(outputMode, files, settings = {}) {
  const paths = { mailsPath: 'mails', translationsPath: 'texts', outputPath: 'out' };
  const config = { ...paths, outputMode, defaultLanguage: 'en', ...settings };
  const app = project({ '.mail-translationrc.json': config, ...files }, { files: ['texts/[locale].json'] });
  return { ...app, mail: async () => buildMails(app.root, await loadMailConfig(app.root)) };
}
