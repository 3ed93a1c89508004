import type { FeatureRequest, FeatureRoute } from 'dragoman-cms/feature';
import { countsSchema, STRING } from '../schemas.ts';
import { coverageOf } from './coverage.ts';

const COVERED = countsSchema('total current pending missing stale failed approved', { locale: STRING, type: STRING });

/** The coverage, with an `offer` of the requests that estimate and start a bulk run for the missing translations. */
async function coverage({ branch }: FeatureRequest): Promise<unknown> {
  const found = await coverageOf(branch);
  const locales = found.locales.filter(({ missing }) => missing > 0).map(({ locale }) => locale);
  const path = `/repositories/${branch.key.replace('/', '/branches/')}/i18n/runs`;
  const offer = { method: 'POST', estimate: `${path}/estimate`, start: path, body: { locales } };
  return { ...found, offer: locales.length > 0 ? offer : undefined };
}

export const coverageRoutes: FeatureRoute[] = [
  {
    method: 'GET',
    path: '/i18n/coverage',
    role: 'translator',
    summary: 'How far each locale and type is translated',
    reply: {
      type: 'object',
      properties: {
        rows: { type: 'array', items: COVERED },
        locales: { type: 'array', items: COVERED },
        counting: { type: 'boolean' },
        offer: { type: 'object', description: 'The calls that estimate and start a run for what is missing.' },
      },
    },
    handle: coverage,
  },
];
