/**
 * Changes the definitions of a type and its subtypes in two steps. While nodes are being migrated both names are
 * declared, so that a property keeps its format, its index and its references under either.
 */
import { isDeepStrictEqual } from 'node:util';
import {
  type Changes,
  type Dictionary,
  DragomanError,
  isObject,
  type JsonObject,
  type JsonValue,
} from 'dragoman-cms/feature';
import { type MigrationPlan, splitPath } from './plan.ts';

type Edit = (schema: JsonObject, properties: JsonObject, key: string, newKey: string | undefined) => void;

/** The first step: declares each new name like the old one, and no longer requires what goes away. */
export async function declareNewNames(changes: Changes, plan: MigrationPlan): Promise<void> {
  await editDefinitions(changes, plan, (schema, properties, key, newKey) => {
    const old = properties[key];
    if (newKey && Object.hasOwn(properties, key) && !Object.hasOwn(properties, newKey))
      properties[newKey] = structuredClone(old);
    if (isObject(old) && old.required === true) delete old.required;
    if (Array.isArray(schema.required))
      schema.required = [...new Set(schema.required.flatMap((it) => (it === key ? (newKey ?? []) : [it])))];
  });
  const dictionary = await changes.dictionary();
  for (const [from, to] of Object.entries(plan.rename ?? {})) {
    if (!isDeclared(dictionary, plan.type, from) || isDeclared(dictionary, plan.type, to)) continue;
    const reason = `${plan.type} has "${from}" from a parent, a feature or a $ref`;
    throw new DragomanError('invalid', `${reason}; declare "${to}" first, or migrate the parent`);
  }
}

/** The last step, once no node has them. */
export function removeOldNames(changes: Changes, plan: MigrationPlan): Promise<void> {
  return editDefinitions(changes, plan, (_, properties, key) => delete properties[key]);
}

export function isDeclared(dictionary: Dictionary, type: string, path: string): boolean {
  let view = dictionary.schemaOf({ _type: type, _features: {} });
  return path.split('.').every((step) => {
    if (view.keyword('items').length > 0) view = view.child(0, null);
    const isThere = view.keyword('properties').some((it) => isObject(it) && Object.hasOwn(it, step));
    view = view.child(step, null);
    return isThere;
  });
}

async function editDefinitions(
  changes: Changes,
  { type, rename = {}, drop = [] }: MigrationPlan,
  edit: Edit,
): Promise<void> {
  for (const qname of (await changes.dictionary()).subtypes(type)) {
    // A built-in definition is no node.
    const stored = await changes.find(qname);
    if (!stored) continue;
    const definition = structuredClone(stored);
    for (const [path, newPath] of [...Object.entries(rename), ...drop.map((it) => [it] as const)]) {
      const [parents, key] = splitPath(path);
      for (const schema of schemasAt(definition, parents))
        edit(schema, isObject(schema.properties) ? schema.properties : {}, key, newPath && splitPath(newPath)[1]);
    }
    if (!isDeepStrictEqual(definition, stored)) await changes.update(stored._doc, definition);
  }
}

/** The schemas that are written in place for the objects at a path. A `$ref` is not followed: others may share it. */
function schemasAt(schema: JsonValue | undefined, steps: string[]): JsonObject[] {
  if (Array.isArray(schema)) return schema.flatMap((it) => schemasAt(it, steps));
  if (!isObject(schema)) return [];
  const [step, ...rest] = steps;
  const own =
    step === undefined ? [schema] : schemasAt(isObject(schema.properties) ? schema.properties[step] : null, rest);
  return [
    ...own,
    ...schemasAt(
      [schema.items, schema.allOf, schema.anyOf, schema.oneOf].map((it) => it ?? null),
      steps,
    ),
  ];
}
