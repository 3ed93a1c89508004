import { hasCode } from '../../base/errors.ts';
import { canonicalLocale } from '../../base/locale.ts';
import { canonicalJson } from '../../base/validation.ts';
import type { Dictionary } from '../../repository/definitions/dictionary.ts';
import { contentOf, type NodeDraft } from '../../repository/node.ts';
import { readDescriptor } from '../../services/descriptors/descriptor.ts';
import { isObject, type JsonObject } from '../../shared/json.ts';
import type { ApiClient } from '../connect.ts';
import type { ApplyItem } from './item.ts';

/** An item with its REST path and the version that the server has there, if any. */
export type LocatedItem = ApplyItem & { path: string; stored: JsonObject | undefined };

export async function locateItem(api: ApiClient, item: ApplyItem, projectId: string): Promise<LocatedItem> {
  const nodes = `${api.branch}/nodes`;
  const lists = {
    project: '/projects',
    descriptor: '/descriptors',
    webhook: `${api.branch}/webhooks`,
    definition: nodes,
    node: nodes,
  };
  const path = `${lists[item.kind]}/${encodeURIComponent(item.kind === 'project' ? projectId : item.name)}`;
  const stored = await api.call<JsonObject>('GET', `${path}?locale=default`).catch((error) => {
    if (hasCode(error, 'not-found')) return undefined;
    throw error;
  });
  return { ...item, path, stored };
}

/** Creates or replaces the item. A project's settings are merged into the stored ones instead. */
export function writeItem(api: ApiClient, { kind, path, body, stored }: LocatedItem): Promise<JsonObject> {
  if (kind === 'project') return api.call('PUT', path, { ...contentOf(stored ?? {}), ...body });
  if (stored || kind === 'webhook') return api.call('PUT', path, body);
  return api.call('POST', path.slice(0, path.lastIndexOf('/')), body);
}

/**
 * The top-level keys at which an item differs from the stored version. A secret always counts as changed, because it
 * reads back masked; see `Receipts`.
 */
export function changedKeys({ kind, body }: ApplyItem, stored: JsonObject, dictionary: Dictionary): string[] {
  const normalize = (value: JsonObject): JsonObject => {
    if (kind === 'webhook') return contentOf(value);
    if (kind === 'descriptor') {
      const { configuration, ...rest } = readDescriptor(value);
      return { ...rest, ...configuration };
    }
    const whole = { ...stored, ...value };
    if (kind === 'project')
      return { ...whole, locales: [...new Set((whole.locales as string[]).map(canonicalLocale))] };
    return { ...contentOf(value), _type: whole._type, _features: withDefaults(whole as NodeDraft, dictionary) };
  };
  const [wanted, actual] = [normalize(body), normalize(stored)];
  return Object.keys({ ...wanted, ...actual }).filter(
    (key) => canonicalJson(wanted[key]) !== canonicalJson(actual[key]),
  );
}

/**
 * A node's own features with their defaults filled in, so that defaults added by the server are not seen as changes.
 */
function withDefaults(node: NodeDraft, dictionary: Dictionary): JsonObject {
  const features = dictionary.featuresOf(node);
  const own = Object.entries(isObject(node._features) ? node._features : {});
  return Object.fromEntries(own.map(([qname, config]) => [qname, features[qname] ?? config]));
}
