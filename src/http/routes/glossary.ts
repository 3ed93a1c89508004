import { hasRole, requireTranslator } from '../../base/actor.ts';
import { DragomanError } from '../../base/errors.ts';
import { canonicalLocale } from '../../base/locale.ts';
import type { Projects } from '../../repository/projects.ts';
import { type Glossaries, TERM_SCHEMA } from '../../services/glossaries.ts';
import { LOCALE, optionalLocale } from '../../services/schemas.ts';
import { ALL_ROWS } from '../../store/list.ts';
import type { ProjectRoute } from '../project-route.ts';
import { flag, listSchema, OBJECT, text, UNSORTED_PAGE } from '../schemas.ts';
import { download, ENCODING_PARAMETER, importReport, readUpload } from '../transfer.ts';

const CSV = 'text/csv';
/** Each has a route, but all of them read any of the formats: the file's content decides. */
const IMPORTS = {
  csv: CSV,
  tbx: 'application/x-tbx',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

/** Order matters: `/glossary/csv` must come before `/glossary/:id`, which would match it. */
export function glossaryRoutes(glossaries: Glossaries, projects: Projects): ProjectRoute[] {
  return [
    {
      method: 'GET',
      path: '/glossary/csv',
      role: 'translator',
      summary: 'Export a glossary as CSV',
      query: { locale: LOCALE },
      reply: { contentMediaType: CSV },
      async handle({ project, query: { locale } }) {
        const { writeGlossary } = await import('../../translate/exchange/glossary-table.ts');
        const { rows } = await glossaries.list(project, { locale }, ALL_ROWS);
        return download(await writeGlossary(rows), 'glossary.csv', CSV);
      },
    },
    ...Object.entries(IMPORTS).map(
      ([name, contentMediaType]): ProjectRoute => ({
        method: 'POST',
        path: `/glossary/${name}`,
        role: 'editor',
        summary: `Add or replace the terms of a file in ${name.toUpperCase()} format`,
        raw: true,
        query: {
          ...ENCODING_PARAMETER,
          locale: LOCALE,
          sourceLocale: LOCALE,
          exactLocales: flag("Keeps the file's locales, rather than fit them to the project's"),
        },
        body: { contentMediaType },
        reply: importReport('created', 'updated'),
        async handle(request) {
          const { project, query } = request;
          const { importGlossary } = await import('../../services/imports.ts');
          return importGlossary(glossaries, project, await readUpload(request), {
            encoding: query.encoding,
            locale: optionalLocale(query.locale),
            sourceLocale: optionalLocale(query.sourceLocale),
            locales: query.exactLocales === 'true' ? undefined : (await projects.get(project)).locales,
          });
        },
      }),
    ),
    {
      method: 'GET',
      path: '/glossary',
      role: 'translator',
      summary: 'List the terms of a glossary',
      query: { text: text('How the terms begin'), locale: LOCALE, ...UNSORTED_PAGE },
      reply: listSchema(TERM_SCHEMA),
      handle: ({ project, query, page }) => glossaries.list(project, query, page()),
    },
    {
      method: 'POST',
      path: '/glossary',
      role: 'translator',
      summary: 'Add a term; a translator only for one of their own locales',
      body: TERM_SCHEMA,
      reply: TERM_SCHEMA,
      handle({ project, actor, body, object }) {
        if (!hasRole(actor, 'editor')) {
          const { locale } = object();
          if (typeof locale !== 'string' || !locale)
            throw new DragomanError('forbidden', 'A term for every locale needs the editor role; give it a locale');
          requireTranslator(actor, canonicalLocale(locale));
        }
        return glossaries.create(project, body);
      },
    },
    {
      method: 'POST',
      path: '/glossary/bulk',
      role: 'editor',
      summary: 'Add or replace many terms',
      body: { ...OBJECT, properties: { entries: { type: 'array', items: TERM_SCHEMA } } },
      handle: ({ project, object }) => glossaries.upsert(project, object().entries),
    },
    {
      method: 'GET',
      path: '/glossary/:id',
      role: 'translator',
      summary: 'Read a term',
      reply: TERM_SCHEMA,
      handle: ({ project, param }) => glossaries.get(project, param('id')),
    },
    {
      method: 'PUT',
      path: '/glossary/:id',
      role: 'editor',
      summary: 'Replace a term',
      body: TERM_SCHEMA,
      reply: TERM_SCHEMA,
      handle: ({ project, param, body }) => glossaries.update(project, param('id'), body),
    },
    {
      method: 'DELETE',
      path: '/glossary/:id',
      role: 'editor',
      summary: 'Delete a term',
      handle: ({ project, param }) => glossaries.delete(project, param('id')),
    },
  ];
}
