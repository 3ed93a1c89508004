import { mayTranslate, requireTranslator } from '../../base/actor.ts';
import type { Projects } from '../../repository/projects.ts';
import {
  APPROVALS_SCHEMA,
  CORRECTION_SCHEMA,
  CRITERIA,
  checkCorrection,
  MATCH_REQUEST_SCHEMA,
  readRequestedApprovals,
} from '../../services/memory/requests.ts';
import type { StoredMemory } from '../../services/memory/stored-memory.ts';
import { LOCALE } from '../../services/schemas.ts';
import { listOf } from '../../store/list.ts';
import type { ProjectRoute } from '../project-route.ts';
import { flag, OBJECT, OBJECTS, PAGE_QUERY } from '../schemas.ts';
import { download, ENCODING_PARAMETER, importReport, readUpload } from '../transfer.ts';

const TMX = 'application/x-tmx+xml';

/** Order matters: `/memory/tmx` must come before `/memory/:id`, which would match it. */
export function memoryRoutes(memory: StoredMemory, projects: Projects): ProjectRoute[] {
  return [
    {
      method: 'GET',
      path: '/memory/tmx',
      role: 'translator',
      summary: 'Export translation memory as TMX',
      query: { from: LOCALE, to: LOCALE, origin: CRITERIA.origin },
      reply: { contentMediaType: TMX },
      async handle({ project, query: { from, to, origin } }) {
        const { writeTmx } = await import('../../translate/exchange/tmx.ts');
        return download(writeTmx(memory.entries(project, { from, to, origin })), 'memory.tmx', TMX);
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
        machine: flag('Also approves what an export marked as machine output'),
        exactLocales: flag("Keeps the file's locales, rather than fit them to the project's"),
      },
      body: { contentMediaType: TMX },
      reply: importReport('imported', 'skipped'),
      async handle(request) {
        const { project, query, actor } = request;
        const { importMemory } = await import('../../services/imports.ts');
        return importMemory(memory, project, await readUpload(request), {
          by: actor.name,
          encoding: query.encoding,
          locales: query.exactLocales === 'true' ? [] : (await projects.get(project)).locales,
          machine: query.machine === 'true',
          mayApprove: (locale) => mayTranslate(actor, locale),
        });
      },
    },
    {
      method: 'GET',
      path: '/memory',
      role: 'translator',
      summary: 'Search translation memory',
      query: { ...CRITERIA, ...PAGE_QUERY },
      reply: OBJECTS,
      handle: ({ project, query: { text, from, to, origin, by, before }, page }) =>
        memory.search(project, { text, from, to, origin, by, before }, page()),
    },
    {
      method: 'POST',
      path: '/memory',
      role: 'translator',
      summary: 'Approve translations of sentences',
      body: { ...OBJECT, properties: { entries: APPROVALS_SCHEMA } },
      reply: OBJECTS,
      async handle({ project, object, actor }) {
        const entries = readRequestedApprovals(object().entries);
        for (const { to } of entries) requireTranslator(actor, to);
        return listOf(await memory.approve(project, entries, actor.name));
      },
    },
    {
      method: 'POST',
      path: '/memory/matches',
      role: 'translator',
      summary: 'Find the entries closest to a sentence',
      body: MATCH_REQUEST_SCHEMA,
      reply: OBJECTS,
      handle: async ({ project, body }) => listOf(await memory.matches(project, body)),
    },
    {
      method: 'POST',
      path: '/memory/prune',
      role: 'admin',
      summary: 'Delete the entries that match',
      body: { ...OBJECT, properties: CRITERIA },
      handle: async ({ project, object }) => ({ deleted: await memory.prune(project, object()) }),
    },
    {
      method: 'GET',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Read a memory entry',
      handle: ({ project, param }) => memory.get(project, param('id')),
    },
    {
      method: 'PUT',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Correct a memory entry',
      body: CORRECTION_SCHEMA,
      async handle({ project, param, body, actor }) {
        const entry = await memory.get(project, param('id'));
        requireTranslator(actor, entry.to);
        const corrected = readRequestedApprovals([{ ...entry, target: checkCorrection(body).target }]);
        const [approved] = await memory.approve(project, corrected, actor.name);
        return approved;
      },
    },
    {
      method: 'DELETE',
      path: '/memory/:id',
      role: 'translator',
      summary: 'Delete a memory entry',
      async handle({ project, param, actor }) {
        requireTranslator(actor, (await memory.get(project, param('id'))).to);
        await memory.delete(project, param('id'));
      },
    },
  ];
}
