import {
  canonicalLocale,
  checker,
  download,
  ENCODING_PARAMETER,
  type FeatureRequest,
  type FeatureRoute,
  type Reply,
  readUpload,
  requireTranslator,
  UNIT_STATES,
  type UnitState,
  XLIFF_VERSIONS,
  type XliffVersion,
} from 'dragoman-cms/feature';
import { checkSelection, type Selection, WHICH_MASTERS } from '../bulk/selection.ts';
import { exportXliff } from './export.ts';
import { importXliff } from './import.ts';

const MEDIA_TYPE = 'application/xliff+xml';
const LOCALE = { type: 'string', format: 'locale' };
const EXPORT = {
  type: 'object',
  properties: {
    ...WHICH_MASTERS,
    locale: LOCALE,
    sourceLocale: { ...LOCALE, description: 'Only masters in this locale.' },
    version: { enum: [...XLIFF_VERSIONS], default: '1.2' },
    states: { type: 'array', items: { enum: [...UNIT_STATES] }, description: 'Only masters with such a sentence.' },
  },
  required: ['locale'],
  additionalProperties: false,
};

type Export = Selection & { locale: string; sourceLocale?: string; version?: XliffVersion; states?: UnitState[] };

const checkExport = checker<Export>('The export', EXPORT);

async function exportFile({ branch, body, actor }: FeatureRequest): Promise<Reply> {
  const { locale, sourceLocale, version = '1.2', states, ...which } = checkExport(body);
  const [from, to] = [sourceLocale && canonicalLocale(sourceLocale), canonicalLocale(locale)];
  requireTranslator(actor, to);
  const selection = await checkSelection(branch, { ...which, locales: [to] });
  return download(await exportXliff(branch, { selection, from, to, version, states }), `${to}.xlf`, MEDIA_TYPE);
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
    query: ENCODING_PARAMETER,
    body: { contentMediaType: MEDIA_TYPE },
    reply: {
      type: 'object',
      properties: {
        ...Object.fromEntries(['imported', 'unchanged', 'approved'].map((name) => [name, { type: 'integer' }])),
        ...Object.fromEntries(['refused', 'notApproved', 'assumed'].map((name) => [name, { type: 'array' }])),
      },
    },
    handle: async (request) => importXliff(request.branch, await readUpload(request), request.query.encoding),
  },
];
