import {
  type Branch,
  type Dictionary,
  isObject,
  type JsonObject,
  type JsonValue,
  type NodeDraft,
  type Path,
  type SchemaView,
  valueAt,
} from 'dragoman-cms/feature';
import { masterIdOf } from 'dragoman-cms/features/translation';

export const RELATOR = 'f:relator';

/** One value of a property that has `_relator` in its schema. */
export type Reference = { path: Path; value: JsonObject; associationType: string; nodeType?: string };

const holdersByDictionary = new WeakMap<Dictionary, Set<string>>();

/** The QNames of definitions whose schemas may contain a `_relator`, directly or through a `$ref`. Cached. */
function definitionsWithRelators(dictionary: Dictionary): Set<string> {
  let holders = holdersByDictionary.get(dictionary);
  if (!holders) {
    const having = (text: string): string[] =>
      dictionary.all().flatMap((it) => (JSON.stringify(it).includes(text) ? dictionary.subtypes(it._qname) : []));
    const declaring = having('"_relator":');
    holders = new Set(declaring.length > 0 ? [...declaring, ...having('"$ref":"qname:')] : []);
    holdersByDictionary.set(dictionary, holders);
  }
  return holders;
}

/** A quick test that spares most nodes the walk through their schema: false means that there are no references. */
export function mayHaveReferences(dictionary: Dictionary, node: NodeDraft): boolean {
  const holders = definitionsWithRelators(dictionary);
  if (holders.size === 0) return false;
  return (
    masterIdOf(node) !== undefined ||
    [node._type, ...Object.keys(dictionary.featuresOf(node))].some((it) => holders.has(it))
  );
}

/**
 * The references in a node, in document order. Each `value` is the node's own object, not a copy. A translation is read
 * with the schemas of its master's features, since it has their properties but not the features.
 */
export async function referencesOf(
  nodes: Pick<Branch, 'find'>,
  dictionary: Dictionary,
  node: NodeDraft,
): Promise<Reference[]> {
  if (!mayHaveReferences(dictionary, node)) return [];
  const masterId = masterIdOf(node);
  const { _features } = (masterId && (await nodes.find(masterId))) || node;
  const found: Reference[] = [];
  const visit = (value: JsonValue | undefined, parent: SchemaView, path: Path, inherited?: JsonObject): void => {
    if (typeof value !== 'object' || value === null) return;
    const schema = parent.child(path.at(-1) ?? '', value);
    const relator = schema.keyword('_relator').find(isObject) ?? inherited;
    if (Array.isArray(value)) for (const [at, item] of value.entries()) visit(item, schema, [...path, at], relator);
    else if (!relator) for (const [key, child] of Object.entries(value)) visit(child, schema, [...path, key]);
    else {
      const { associationType = 'a:linked', nodeType } = relator;
      found.push({ path, value, associationType: String(associationType), nodeType: nodeType?.toString() });
    }
  };
  const schema = dictionary.schemaOf({ ...node, _features });
  for (const [key, value] of Object.entries(node)) if (!key.startsWith('_')) visit(value, schema, [key]);
  return found;
}

/** The id or QName that a value names: its `id`, else the end of its `ref`, else its `qname`. */
export function targetOf({ id, ref, qname }: JsonObject): string | undefined {
  return [id, typeof ref === 'string' && ref.split('/').at(-1), qname].find((it) => typeof it === 'string');
}

/** Makes a reference point at a node, by setting its `id`, `ref`, `qname`, `typeQName` and `title`. */
export function pointAt(value: JsonObject, branch: Branch, { _doc, _qname, _type, title }: NodeDraft): void {
  const ref = `node://default/${branch.key}/${_doc}`;
  copyTargetKeys(value, {
    id: _doc,
    ref,
    qname: _qname,
    typeQName: _type,
    ...(typeof title === 'string' && { title }),
  });
}

/** Copies the keys that describe a target from `other` to `value`. Any other keys of `value` are kept. */
export function copyTargetKeys(value: JsonObject, other: JsonObject): void {
  for (const key of ['id', 'ref', 'qname', 'typeQName', 'title']) {
    if (other[key] === undefined) delete value[key];
    else value[key] = other[key];
  }
}

/** The reference's path without array indexes, as in `/sections/links`, so that reordering changes no association. */
export function propertyPathOf({ path }: Reference): string {
  return `/${path.filter((step) => typeof step === 'string').join('/')}`;
}

/** A map key for the link between a holder and a target, made of whatever tells one link from another. */
export function linkKey(...parts: unknown[]): string {
  return JSON.stringify(parts);
}

/** Deletes references from their node, in place. They must be in document order, so that indexes stay valid. */
export function removeReferences(node: JsonObject, references: Reference[]): void {
  for (const { path } of references.toReversed()) {
    const [parent, step] = [valueAt(node, path.slice(0, -1)), path.at(-1) ?? ''];
    if (Array.isArray(parent)) parent.splice(Number(step), 1);
    else if (isObject(parent)) delete parent[step];
  }
}

const namesByDictionary = new WeakMap<Dictionary, Set<string>>();

/** The names of the properties that can hold references, in any definition: those with a `_relator` or a `$ref`. */
export function relatorNames(dictionary: Dictionary): Set<string> {
  const known = namesByDictionary.get(dictionary);
  if (known) return known;
  const names = new Set<string>();
  const visit = (schema: JsonValue | undefined, name: string): void => {
    if (typeof schema !== 'object' || schema === null) return;
    if (isObject(schema) && (schema._relator || schema.$ref)) names.add(name);
    for (const [keyword, child] of Object.entries(schema)) {
      if (keyword !== 'properties' || !isObject(child)) visit(child, name);
      else for (const [key, property] of Object.entries(child)) visit(property, key);
    }
  };
  for (const definition of dictionary.all()) visit(definition, '');
  names.delete('');
  namesByDictionary.set(dictionary, names);
  return names;
}
