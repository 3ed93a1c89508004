import type { JsonObject } from '../shared/json.ts';
import type { Dragoman } from './dragoman.ts';
import sample from './sample.json' with { type: 'json' };

/** The QName of the article in `sample.json`. */
export const SAMPLE_ARTICLE = 'sample:welcome';

/** Adds the locales, translation service and nodes of `sample.json`, and waits for their translations. */
export async function addSample({ projects, descriptors, nodes }: Dragoman): Promise<void> {
  await projects.update('default', { locales: sample.locales });
  await descriptors.create(sample.descriptor);
  for (const node of sample.nodes) await nodes.create(node as JsonObject, { wait: true });
}
