import { defineFeature } from 'dragoman-cms/feature';
import { onLiveWrite, onPublishing } from './changes.ts';
import { graphqlRoutes } from './graphql/routes.ts';
import { IMAGES } from './images.ts';
import { previewTokenRoute } from './preview.ts';
import { routes } from './routes.ts';
import { SETTINGS_SCHEMA } from './settings.ts';

/**
 * The read-only API for sites, under `/delivery/:repository`. A request becomes a `Viewer` (`viewer.ts`), and unless
 * `cache.ts` can answer it, `load.ts` finds the nodes and `rows.ts` shapes them.
 */
export default defineFeature({
  collections: [IMAGES],
  interceptors: [onPublishing, onLiveWrite],
  routes: [...routes, ...graphqlRoutes, previewTokenRoute],
  projectSettings: { delivery: SETTINGS_SCHEMA },
});
