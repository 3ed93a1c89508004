/** What the package exports must keep working for good, so no name may come or go by accident. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const COMPONENTS = {
  values: 'Currency DateTime LocaleSelector msg Num Plural T TranslationProvider useLocale useTranslation Var',
  types: '',
};

const PUBLIC = {
  index: {
    values: 'createDragoman DragomanError ServiceError',
    types: 'Batch BatchReply ContentNode Dragoman DragomanOptions JsonObject JsonValue Provider ProviderType',
  },
  'client/index': { values: 'createClient DeliveryError', types: 'Attachment Client ClientOptions Reference Row' },
  'runtime/index': {
    values:
      'configure createI18n detectLocale getLanguageCode getSupportedLanguages i18n msg onLanguageChange setLanguage',
    types: 'I18n Messages Params RuntimeOptions Translations',
  },
  'runtime/react': COMPONENTS,
  'runtime/solid': COMPONENTS,
  vite: { values: 'default dragoman', types: 'PluginOptions' },
  feature: {
    values: `ANONYMOUS attachmentReply compileProjection
      attachmentOf backoffMs canonicalJson canonicalLocale checkChangeset checker checkFilter checkLimit
      compileFilter contentOf defineFeature defineInterceptor download DragomanError findAssociations formatPath
      hasCode hasRole isLocale isObject listOf listRecords listSchema mergeOutcomes nameKeysOf newId nextSystemFields openAttachment PAGE_QUERY
      readUpload redefinesFeatures refuseProblems Reply retryAfterTime scanRecords searchText setAttachment slugWords stableId valueAt
      withContent withImage yieldToRequests`,
    types: `Attachment AuditRecord Branch Caller Changes Collection ContentNode Definition Dictionary Feature FeatureJob
      FeatureRequest FeatureRoute Features Filter JobResult JsonObject JsonValue List NodeDraft Path Picture Problem
      PublicationStatus ReleasePlan ReleaseRow SchemaView SystemFields WriteContext`,
  },
  translation: {
    values: `adoptTranslation approveSegments joinSegments listSegments newSegments planMerge recordEdit setSegments summarize
      traceSegments alignTranslation compilePaths compilePattern isDirection isMachineValue isRichText keepEditedParagraphs readXliff
      requireTranslator segmentValue segmentWarnings ServiceError SERVICES_CHANGED translationServices whyCopied whyShapeCopies writeXliff writtenLanguage`,
    types: `AlignedText QueuePage QueueRow QueueView RecordSummary SegmentRecord SegmentRow
      BulkRun CopyReason CostEstimate Coverage CoverageCounts Field FieldRow NodeStatus ReturnedXliffFile RunEstimate
      ServiceEstimate ServiceLocalePair StatusProblem StatusRow TranslationServices TranslationState Translator
      XliffFile XliffImportReport`,
  },
};

/** `dragoman-cms/feature` also exports these, through src/feature/deprecated.ts. */
const DEPRECATED = {
  values: `alignTranslation compilePaths compilePattern cutIntoSentences giveWay isMachineValue isRichText
    keepEditedParagraphs requireTranslator ServiceError SERVICES_CHANGED writtenLanguage`,
  types: 'Field ReturnedXliffFile Translation Translator XliffFile',
};

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const namesIn = (text) => text.split(/\s+/).filter(Boolean).sort();

function exportedTypes(source) {
  const declared = source.match(/(?<=^export (?:interface|type) )\w+/gm) ?? [];
  const listed = [...source.matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap(([, areTypes, list]) =>
    list.split(',').flatMap((entry) => ((areTypes || /\btype /.test(entry)) && entry.match(/\w+(?=\s*$)/)) || []),
  );
  return [...declared, ...listed].sort();
}

test.each(Object.entries(PUBLIC))('src/%s.ts exports the names that are promised', async (entry, { values, types }) => {
  const source = read(`src/${entry}.ts`);
  expect(source).not.toMatch(/^export (type )?\* (?!from '.\/feature\/deprecated.ts')/m);
  const withDeprecated = entry === 'feature' ? `${values} ${DEPRECATED.values}` : values;
  expect(Object.keys(await import(/* @vite-ignore */ `../src/${entry}.ts`)).sort()).toEqual(namesIn(withDeprecated));
  expect(exportedTypes(source)).toEqual(namesIn(types));
});

test('every deprecated name says what replaces it', () => {
  const source = read('src/feature/deprecated.ts');
  expect(exportedTypes(source)).toEqual(namesIn(DEPRECATED.types));
  expect(source.match(/@deprecated \w/g)).toHaveLength(namesIn(`${DEPRECATED.values} ${DEPRECATED.types}`).length);
});

test('the package has no other module to import, besides the api of each feature', () => {
  const modules = Object.values(JSON.parse(read('package.json')).exports).filter((it) => /\.js$/.test(it));
  expect(modules.map((path) => /((?:(?:runtime|client)\/)?\w+)\.js$/.exec(path)[1]).sort()).toEqual(
    [...Object.keys(PUBLIC), 'api'].sort(),
  );
});

test('a feature exports the helpers that are promised', async () => {
  expect(Object.keys(await import('../features/translation/api.ts'))).toEqual(['masterIdOf', 'targetOf']);
});

test.each(['feature', 'translation'])('the manual lists exactly the names of dragoman-cms/%s', (entry) => {
  const sections = read('docs/reference/writing-features.md').split(/^## /m);
  const section = sections.find((it) => it.startsWith(`Exports of \`dragoman-cms/${entry}\``));
  const firstCells = section.match(/^\| `.*?\|/gm).join('');
  expect(firstCells.match(/(?<=`)\w+/g).sort()).toEqual(namesIn(`${PUBLIC[entry].values} ${PUBLIC[entry].types}`));
});
