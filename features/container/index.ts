import { defineFeature } from 'dragoman-cms/feature';
import { createAtPath, readAtPath } from './by-path.ts';
import { ENTRIES, NAMES } from './entries.ts';
import { indexChildAssociations, renameEntryOnWrite } from './on-write.ts';
import { routes } from './routes.ts';

const PLACEMENT_PARAMETERS = {
  parentFolderPath: { type: 'string', description: 'The folder to put it in, which is made if need be' },
  fileName: { type: 'string', description: 'Its name there, in place of its title' },
  filePath: { type: 'string', description: 'Folder and name in one' },
  rootNodeId: { type: 'string', description: 'The node at which these paths start', default: 'root' },
  associationType: {
    type: 'string',
    description: 'What joins it to the folder: `a:child` or a subtype',
    default: 'a:child',
  },
  associationTypeString: { type: 'string', description: 'The same, as the Cloud CMS driver spells it' },
};

/**
 * Folders and paths. A node is in a folder when an `a:child` association leads from the folder to it. `entries.ts`
 * indexes those associations by name, so that a path resolves with one look-up for each step.
 */
export default defineFeature({
  collections: [ENTRIES, NAMES],
  interceptors: [indexChildAssociations, renameEntryOnWrite, createAtPath, readAtPath],
  routes,
  parameters: {
    read: { path: { type: 'string', description: 'Reads the node at this path below it instead' } },
    create: PLACEMENT_PARAMETERS,
    restore: PLACEMENT_PARAMETERS,
  },
});
