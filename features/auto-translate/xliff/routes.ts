import {
  canonicalLocale,
  checker,
  download,
  type FeatureRequest,
  type FeatureRoute,
  type Reply,
} from 'dragoman-cms/feature';
import { requireTranslator } from 'dragoman-cms/translation';
import { countsSchema, LOCALE } from '../schemas.ts';
import { checkSelection, SELECTION_PROPERTIES, type Selection } from '../selection.ts';
import type { ExportOptions } from './export.ts';

const MEDIA_TYPE = 'application/xliff+xml';
const LIST = { type: 'array' };
const EXPORT = {
  type: 'object',
  properties: {
    ...SELECTION_PROPERTIES,
    locale: LOCALE,
    sourceLocale: { ...LOCALE, description: 'Only masters in this locale.' },
    version: { enum: ['1.2', '2.0'], default: '1.2' },
    states: {
      type: 'array',
      items: { enum: ['untranslated', 'stale', 'machine', 'person', 'approved'] },
      description: 'Only masters with such a sentence.',
    },
    fillTargets: { type: 'boolean', description: 'Give each untranslated sentence its source as the target.' },
  },
  required: ['locale'],
  additionalProperties: false,
};

type Body = Selection &
  Partial<Pick<ExportOptions, 'version' | 'states' | 'fillTargets'>> & { locale: string; sourceLocale?: string };

const checkExport = checker<Body>('The export', EXPORT);

async function exportFile(request: FeatureRequest): Promise<Reply> {
  const { branch, body, actor } = request;
  const { locale, sourceLocale, version = '1.2', states, fillTargets, ...which } = checkExport(body);
  const [from, to] = [sourceLocale && canonicalLocale(sourceLocale), canonicalLocale(locale)];
  requireTranslator(actor, to);
  const selection = await checkSelection(branch, { ...which, locales: [to] });
  const { exportXliff } = await import('./export.ts');
  return download(
    await exportXliff(request.branch, { selection, from, to, version, states, fillTargets }),
    `${to}.xlf`,
    MEDIA_TYPE,
  );
}

export const xliffRoutes: FeatureRoute[] = [
  {
    method: 'POST',
    path: '/i18n/xliff/export',
    role: 'translator',
    summary: 'Export the sentences of masters, with their translations in one locale, as XLIFF',
    body: EXPORT,
    reply: { contentMediaType: MEDIA_TYPE },
    handle: exportFile,
  },
  {
    method: 'POST',
    path: '/i18n/xliff/import',
    role: 'translator',
    summary: 'Import an XLIFF file that has come back from a translator',
    raw: true,
    query: {
      encoding: { type: 'string', description: 'Needed only when the file is not Unicode and does not declare it.' },
    },
    body: { contentMediaType: MEDIA_TYPE },
    reply: countsSchema('imported unchanged approved', { refused: LIST, notApproved: LIST, assumed: LIST }),
    handle: async (request) => (await import('./import.ts')).importXliff(request),
  },
];
