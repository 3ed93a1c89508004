import { type Glossaries, TERM_SCHEMA } from '../../services/glossaries.ts';
import { LOCALE, optionalLocale } from '../../services/schemas.ts';
import type { ProjectRoute } from '../project-route.ts';
import { listSchema, OBJECT, text, UNSORTED_PAGE } from '../schemas.ts';
import { download, ENCODING_PARAMETER, importReport, readUpload } from '../transfer.ts';

const CSV = 'text/csv';
const EVERY_ROW = { skip: 0, limit: 2 ** 31 - 1 };

/** Order matters: `/glossary/csv` must come before `/glossary/:id`, which would match it. */
export function glossaryRoutes(glossaries: Glossaries): ProjectRoute[] {
  return [
    {
      method: 'GET',
      path: '/glossary/csv',
      role: 'translator',
      summary: 'Export a glossary as CSV',
      query: { locale: LOCALE },
      reply: { contentMediaType: CSV },
      async handle({ project, query: { locale } }) {
        const { writeGlossary } = await import('../../translate/exchange/glossary-csv.ts');
        const { rows } = await glossaries.list(project, { locale }, EVERY_ROW);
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
      reply: importReport('created', 'updated'),
      async handle(request) {
        const { encoding, locale, sourceLocale } = request.query;
        const options = { encoding, locale: optionalLocale(locale), sourceLocale: optionalLocale(sourceLocale) };
        const { importGlossary } = await import('../../services/imports.ts');
        return importGlossary(glossaries, request.project, await readUpload(request), options);
      },
    },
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
      role: 'editor',
      summary: 'Add a term',
      body: TERM_SCHEMA,
      reply: TERM_SCHEMA,
      handle: ({ project, body }) => glossaries.create(project, body),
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
