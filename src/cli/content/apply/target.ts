import { hasCode } from '../../../base/errors.ts';
import { isObject, type JsonObject } from '../../../base/json.ts';
import { canonicalLocale } from '../../../base/locale.ts';
import { fingerprint } from '../../../base/validation.ts';
import type { Dictionary } from '../../../repository/definitions/dictionary.ts';
import { contentOf, type NodeDraft } from '../../../repository/node.ts';
import { readDescriptor } from '../../../services/descriptors/descriptor.ts';
import type { Api } from '../../connect.ts';
import type { Item } from './item.ts';

/** An item, with its address and what the server has there. */
export type Target = Item & { path: string; stored: JsonObject | undefined };

export async function locate(api: Api, item: Item, projectId: string): Promise<Target> {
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

export function write(api: Api, { kind, path, body, stored }: Target): Promise<JsonObject> {
  if (kind === 'project') return api.call('PUT', path, { ...contentOf(stored ?? {}), ...body });
  if (stored || kind === 'webhook') return api.call('PUT', path, body);
  return api.call('POST', path.slice(0, path.lastIndexOf('/')), body);
}

/** The keys at which an item and what is stored differ. A secret always differs from its mask. */
export function differences({ kind, body }: Item, stored: JsonObject, dictionary: Dictionary): string[] {
  const spell = (value: JsonObject): JsonObject => {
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
  const [wanted, actual] = [spell(body), spell(stored)];
  return Object.keys({ ...wanted, ...actual }).filter((key) => fingerprint(wanted[key]) !== fingerprint(actual[key]));
}

/** The server may write a feature's default config into the node, which changes nothing. */
function withDefaults(node: NodeDraft, dictionary: Dictionary): JsonObject {
  const features = dictionary.featuresOf(node);
  const own = Object.entries(isObject(node._features) ? node._features : {});
  return Object.fromEntries(own.map(([qname, config]) => [qname, features[qname] ?? config]));
}
