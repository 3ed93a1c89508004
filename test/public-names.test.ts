/** What the package exports must keep working for good, so no name may come or go by accident. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const PUBLIC = {
  index: {
    values: 'createDragoman DragomanError ServiceError',
    types: 'Batch BatchReply ContentNode Dragoman DragomanOptions JsonObject JsonValue Provider ProviderType',
  },
  vite: { values: 'default dragoman', types: 'PluginOptions' },
  feature: {
    values: `alignTranslation attachmentOf canonicalJson canonicalLocale checkChangeset checker checkFilter checkLimit
      compileFilter compilePaths compilePattern contentOf cutIntoSentences defineFeature defineInterceptor download
      DragomanError findAssociations formatPath giveWay hasCode hasRole isLocale isMachineValue isObject isRichText
      keepEditedParagraphs listOf listRecords listSchema newId nextSystemFields openAttachment PAGE_QUERY readUpload
      redefinesFeatures refuseProblems Reply requireTranslator scanRecords searchText ServiceError SERVICES_CHANGED
      setAttachment stableId valueAt withContent withImage writtenLanguage`,
    types: `Attachment Branch Caller Changes Collection ContentNode Definition Dictionary Feature FeatureJob
      FeatureRequest FeatureRoute Features Field Filter JobResult JsonObject JsonValue List NodeDraft Path Picture
      Problem ReturnedXliffFile SchemaView SystemFields Translation Translator WriteContext XliffFile`,
  },
};

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const namesIn = (text) => text.split(/\s+/).sort();

function exportedTypes(source) {
  const declared = source.match(/(?<=^export (?:interface|type) )\w+/gm) ?? [];
  const listed = [...source.matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap(([, areTypes, list]) =>
    list.split(',').flatMap((entry) => ((areTypes || /\btype /.test(entry)) && entry.match(/\w+(?=\s*$)/)) || []),
  );
  return [...declared, ...listed].sort();
}

test.each(Object.entries(PUBLIC))('src/%s.ts exports the names that are promised', async (entry, { values, types }) => {
  const source = read(`src/${entry}.ts`);
  expect(source).not.toMatch(/^export (type )?\*/m);
  expect(Object.keys(await import(`../src/${entry}.ts`)).sort()).toEqual(namesIn(values));
  expect(exportedTypes(source)).toEqual(namesIn(types));
});

test('the package has no other module to import', () => {
  const modules = Object.values(JSON.parse(read('package.json')).exports).filter((it) => /\.js$/.test(it));
  expect(modules.map((path) => /(\w+)\.js$/.exec(path)[1]).sort()).toEqual(Object.keys(PUBLIC).sort());
});

test('the manual lists exactly the names of the feature API', () => {
  const [, section] = read('docs/writing-features.md').split('## All exports');
  const firstCells = section.match(/^\| `.*?\|/gm).join('');
  expect(firstCells.match(/(?<=`)\w+/g).sort()).toEqual(namesIn(`${PUBLIC.feature.values} ${PUBLIC.feature.types}`));
});
