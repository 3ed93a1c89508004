/** Turns entries into the rows of a reply: flat, in one locale, with references filled in or expanded. */
import {
  compileProjection,
  contentOf,
  type Dictionary,
  DragomanError,
  type JsonObject,
  valueAt,
} from 'dragoman-cms/feature';
import { type Reference, referencesOf, relatorNames, removeReferences } from 'dragoman-cms/features/relator';
import { checkDeliveryLimit } from './limits.ts';
import { localizeLinks } from './links.ts';
import { attachmentsOf, type Entry, fileUrl, loadEntries } from './load.ts';
import type { Viewer } from './viewer.ts';

/** `fields` and `expand` hold dotted paths without array indexes, such as `related.author`. */
export type Shape = { fields?: readonly string[]; expand?: readonly string[] };

/** A row whose references are still as they are stored. `expand` holds the paths below it. */
type OpenRow = { row: JsonObject; entry: Entry; expand: readonly string[] };

/** Throws unless the shape is within the limits, and each path to expand ends in a property that holds references. */
export function checkShape(dictionary: Dictionary, { fields = [], expand = [] }: Shape): void {
  checkDeliveryLimit('fields', fields.length);
  checkDeliveryLimit('expandPaths', expand.length);
  for (const path of [...fields, ...expand]) checkDeliveryLimit('pathSteps', path.split('.').length);
  for (const path of expand) {
    const names = relatorNames(dictionary);
    const steps = path.split('.');
    checkDeliveryLimit('expandDepth', steps.filter((step) => names.has(step)).length);
    if (!names.has(steps.at(-1) ?? ''))
      throw new DragomanError('invalid', `Cannot expand "${path}": no type has such a property with a _relator`);
  }
}

/** The rows of these entries. All the references at one depth are loaded together. */
export async function toRows(
  viewer: Viewer,
  entries: Entry[],
  { fields, expand = [] }: Shape = {},
): Promise<JsonObject[]> {
  const kept = fields && new Set([...fields, ...expand].map((path) => path.split('.')[0]));
  const top = entries.map((entry) => ({ row: rowOf(viewer, entry, kept), entry, expand }));
  const all: OpenRow[] = [...top];
  for (let level = top, depth = 0; level.length > 0; depth++) {
    checkDeliveryLimit('expandDepth', depth);
    level = await fillReferences(viewer, level, all.length - top.length);
    all.push(...level);
  }
  const rows = top.map(({ row }) => row);
  const projected = fields ? rows.map(projectionOf(fields, expand)) : rows;
  await localizeLinks(viewer, projected);
  return projected;
}

/** Keeps `fields`, each expanded path of which they name no part, and the keys that say which node a row is. */
function projectionOf(fields: readonly string[], expand: readonly string[]): (row: JsonObject) => JsonObject {
  const rootOf = (path: string): string => path.split('.')[0] ?? '';
  const named = new Set(fields.map(rootOf));
  const holders = fields.flatMap((path) => [...path.matchAll(/\./g)].map(({ index }) => path.slice(0, index + 1)));
  const identity = ['', ...holders].flatMap((holder) => ['_doc', '_type', '_locale'].map((key) => holder + key));
  const paths = [...fields, ...expand.map(rootOf).filter((root) => !named.has(root)), ...identity];
  return compileProjection(Object.fromEntries(paths.map((path) => [path, 1])));
}

/** An entry's row, with a copy of its properties, or of those in `kept`. */
function rowOf(viewer: Viewer, entry: Entry, kept?: ReadonlySet<string | undefined>): JsonObject {
  const { master, node, locale, paths } = entry;
  const { created_on, modified_on, published } = node._system;
  const properties = Object.entries(contentOf(node)).filter(([key]) => kept?.has(key) ?? true);
  const { '': _, ...alternates } = paths;
  return {
    _doc: master._doc,
    _type: master._type,
    _locale: locale,
    _path: paths[locale ?? ''],
    ...Object.fromEntries(
      properties.map(([key, value]) => [key, typeof value === 'object' ? structuredClone(value) : value]),
    ),
    _alternates: alternates,
    _attachments: describeAttachments(viewer, entry),
    _created: created_on.timestamp,
    _modified: modified_on.timestamp,
    _published: published?.on.timestamp,
  };
}

function describeAttachments(viewer: Viewer, entry: Entry): JsonObject {
  const described = [...attachmentsOf(viewer, entry)].map(([id, { contentType, length, filename }]) => [
    id,
    { contentType, length, filename, url: fileUrl(viewer, entry, id) },
  ]);
  return Object.fromEntries(described);
}

/**
 * Replaces each reference in these rows with its target's row if it is to be expanded, and otherwise with a summary.
 * One whose target the viewer may not get is removed. Returns the expanded rows.
 */
async function fillReferences(viewer: Viewer, rows: OpenRow[], expandedSoFar: number): Promise<OpenRow[]> {
  const found = await Promise.all(
    rows.map(async (open) => {
      // The master's features give the schema. The served node decides which of its alternatives apply.
      const { master, node } = open.entry;
      const references = await referencesOf(viewer.branch, viewer.dictionary, { ...node, _features: master._features });
      const places = references
        .filter(({ path }) => Object.hasOwn(open.row, path[0] ?? ''))
        .map((reference) => ({ reference, below: pathsBelow(reference, open.expand) }));
      return { row: open.row, places };
    }),
  );
  const places = found.flatMap((it) => it.places);
  checkDeliveryLimit('expanded', expandedSoFar + places.filter(({ below }) => below).length);
  const targets = await loadEntries(
    viewer,
    places.map(({ reference }) => String(reference.value.id)),
  );
  const expanded: OpenRow[] = [];
  for (const { row, places } of found) {
    const missing: Reference[] = [];
    for (const { reference, below } of places) {
      const entry = targets.get(String(reference.value.id));
      if (!entry) {
        missing.push(reference);
        continue;
      }
      const value = valueAt(row, reference.path) as JsonObject;
      for (const key of ['ref', 'qname', 'typeQName', 'title']) delete value[key];
      for (const [key, child] of Object.entries(below ? rowOf(viewer, entry) : summaryOf(entry))) value[key] = child;
      if (below) expanded.push({ row: value, entry, expand: below });
    }
    removeReferences(row, missing);
  }
  return expanded;
}

/** What a link to the entry needs. */
function summaryOf({ master, node, locale, paths }: Entry): JsonObject {
  const title = typeof node.title === 'string' ? node.title : undefined;
  return { _doc: master._doc, _type: master._type, _locale: locale, _path: paths[locale ?? ''], title };
}

/** The rest of each path that leads through this reference; undefined if none asks for it to be expanded. */
function pathsBelow({ path }: Reference, expand: readonly string[]): string[] | undefined {
  const own = path.filter((step) => typeof step === 'string').join('.');
  const through = expand.filter((it) => it === own || it.startsWith(`${own}.`));
  return through.length > 0 ? through.map((it) => it.slice(own.length + 1)).filter(Boolean) : undefined;
}
