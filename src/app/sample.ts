import type { JsonObject } from '../base/json.ts';
import type { Dragoman } from './dragoman.ts';
import sample from './sample.json' with { type: 'json' };

export const SAMPLE_ARTICLE = 'sample:welcome';

export async function addSample({ projects, descriptors, nodes }: Dragoman): Promise<void> {
  await projects.update('default', { locales: sample.locales });
  await descriptors.create(sample.descriptor);
  for (const node of sample.nodes) await nodes.create(node as JsonObject, { wait: true });
}
