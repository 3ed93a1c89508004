/** The query parameters that the built-in features' interceptors read on the server's own routes. */
import { flag, text } from '../../schemas.ts';

export const LOCALE_QUERY = {
  locale: text('Wins over `Accept-Language`; `default` gives nodes as they are stored'),
  edition: text("Of the translations, in place of the master's own"),
  relators: { enum: ['stored'], description: 'Leaves references at masters, whatever the locale' },
};

export const READ_QUERY = { ...LOCALE_QUERY, path: text('Reads the node at this path below it instead') };

export const PLACE_QUERY = {
  parentFolderPath: text('The folder to put it in, which is made if need be'),
  fileName: text('Its name there, in place of its title'),
  filePath: text('Folder and name in one'),
  rootNodeId: text('The node at which these paths start', { default: 'root' }),
  associationType: text('What joins it to the folder: `a:child` or a subtype', { default: 'a:child' }),
  associationTypeString: text('The same, as the Cloud CMS driver spells it'),
};

export const RESTORE_QUERY = {
  ...PLACE_QUERY,
  translations: flag('`false` restores a deleted master without its translations'),
};

export const TOUCH_QUERY = { fresh: flag('Asks the translation service again, in place of memory') };
