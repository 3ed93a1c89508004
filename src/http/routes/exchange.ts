import { mayTranslate } from '../../base/actor.ts';
import type { JsonObject } from '../../base/json.ts';
import { canonicalLocale } from '../../base/locale.ts';
import type { Projects } from '../../repository/projects.ts';
import { importGlossary, importMemory } from '../../services/imports.ts';
import { type Criteria, filterOf } from '../../services/memory/requests.ts';
import type { Services } from '../../services/services.ts';
import { writeGlossary } from '../../translate/exchange/glossary-csv.ts';
import { writeTmx } from '../../translate/exchange/tmx.ts';
import type { Route } from '../route.ts';
import { download, ENCODING_PARAMETER, readUpload } from '../transfer.ts';
import type { ProjectRequest } from './in-project.ts';

const TMX = 'application/x-tmx+xml';
const CSV = 'text/csv';
const LOCALE = { type: 'string', format: 'locale' };

function report(...counts: string[]): JsonObject {
  const numbers = Object.fromEntries(counts.map((name) => [name, { type: 'integer' }]));
  return { type: 'object', properties: { ...numbers, refused: { type: 'array' }, assumed: { type: 'array' } } };
}

/** They go ahead of `/memory/:id`. */
export function tmxRoutes(services: Services, projects: Projects): Route<ProjectRequest>[] {
  return [
    {
      method: 'GET',
      path: '/memory/tmx',
      role: 'translator',
      summary: 'Export translation memory as TMX',
      query: { from: LOCALE, to: LOCALE, origin: { enum: ['machine', 'approved'] } },
      reply: { contentMediaType: TMX },
      handle({ project, query: { from, to, origin } }) {
        const criteria = { from, to, origin } as Criteria;
        // Once the reply has begun, it is too late to refuse them.
        filterOf(project, criteria);
        return download(writeTmx(services.memory.entries(project, criteria)), 'memory.tmx', TMX);
      },
    },
    {
      method: 'POST',
      path: '/memory/tmx',
      role: 'translator',
      summary: 'Approve the translations of a TMX file',
      raw: true,
      query: {
        ...ENCODING_PARAMETER,
        machine: { type: 'boolean', description: 'Also approve what an export marked as machine output.' },
        exactLocales: {
          type: 'boolean',
          description: "Keep the file's locales, rather than fit them to the project's.",
        },
      },
      body: { contentMediaType: TMX },
      reply: report('imported', 'skipped'),
      async handle(request) {
        const { project, query, actor } = request;
        return importMemory(services, project, await readUpload(request), {
          by: actor.name,
          encoding: query.encoding,
          locales: query.exactLocales === 'true' ? [] : (await projects.get(project)).locales,
          machine: query.machine === 'true',
          mayApprove: (locale) => mayTranslate(actor, locale),
        });
      },
    },
  ];
}

/** They go ahead of `/glossary/:id`. */
export function csvRoutes(services: Services): Route<ProjectRequest>[] {
  return [
    {
      method: 'GET',
      path: '/glossary/csv',
      role: 'translator',
      summary: 'Export a glossary as CSV',
      query: { locale: LOCALE },
      reply: { contentMediaType: CSV },
      async handle({ project, query: { locale } }) {
        const { rows } = await services.glossaries.list(project, { locale }, { skip: 0, limit: 2 ** 31 - 1 });
        return download(await writeGlossary(rows), 'glossary.csv', CSV);
      },
    },
    {
      method: 'POST',
      path: '/glossary/csv',
      role: 'editor',
      summary: 'Add or replace the terms of a CSV file',
      raw: true,
      query: { ...ENCODING_PARAMETER, locale: LOCALE, sourceLocale: LOCALE },
      body: { contentMediaType: CSV },
      reply: report('created', 'updated'),
      async handle(request) {
        const { encoding, locale, sourceLocale } = request.query;
        const [to, from] = [locale, sourceLocale].map((it) => (it ? canonicalLocale(it) : undefined));
        const options = { encoding, locale: to, sourceLocale: from };
        return importGlossary(services, request.project, await readUpload(request), options);
      },
    },
  ];
}
