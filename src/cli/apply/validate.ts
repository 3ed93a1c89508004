import { checkDefinition, checkDefinitionShape } from '../../app/check-definition.ts';
import { BUILT_IN_FEATURES, loadFeatures } from '../../app/load-features.ts';
import { DEFAULT_LIMITS } from '../../base/limits.ts';
import { compilePaths } from '../../base/path-patterns.ts';
import { checker, refuseProblems } from '../../base/validation.ts';
import type { Definition } from '../../repository/definitions/definition.ts';
import { Dictionary } from '../../repository/definitions/dictionary.ts';
import { type ContentNode, toDraft } from '../../repository/node.ts';
import { readDescriptor } from '../../services/descriptors/descriptor.ts';
import { secretsOf } from '../../services/descriptors/provider-config.ts';
import { isObject, type JsonObject } from '../../shared/json.ts';
import type { ProjectSettings } from '../../shared/replies/content.ts';
import type { ProviderType } from '../../translate/providers/provider.ts';
import { type ApiClient, allRows } from '../connect.ts';
import { mapOrReportAll, refuse } from './item.ts';
import type { LocatedItem } from './located-item.ts';

/** Keys that a project may have, but that any other object may have too. */
const COMMON_KEYS = ['title', 'description'];

/**
 * Runs the server's validation on each item, as far as that is possible without writing, and throws one error that
 * lists every problem. Returns the dictionary as it will be once the definitions are applied.
 */
export async function validateItems(api: ApiClient, located: LocatedItem[]): Promise<Dictionary> {
  const definitions = located.filter(({ kind }) => kind === 'definition');
  const fromFiles = await mapOrReportAll(definitions, ({ body }) => checkDefinitionShape(body as Definition));
  const onServer = await allRows<Definition>(api, `${api.branch}/definitions`);
  const dictionary = new Dictionary([...onServer, ...fromFiles]);
  const features = fromFiles.length > 0 ? await loadFeatures(BUILT_IN_FEATURES) : [];
  const keys = async (kind: string, path: string): Promise<unknown[]> => [
    ...located.filter((it) => it.kind === kind).map(({ name }) => name),
    ...(await allRows<JsonObject>(api, path)).flatMap(({ key, _doc }) => [key, _doc]),
  ];

  let projectOrigin: string | undefined;
  const checks: Record<LocatedItem['kind'], (item: LocatedItem) => unknown> = {
    async project({ path, body, origin }) {
      checkProject(body, await api.call<JsonObject>('GET', `${path}/schema`));
      if (projectOrigin) refuse(`The project is also in ${projectOrigin}`);
      projectOrigin = origin;
    },
    async descriptor({ body }) {
      const descriptor = readDescriptor(body);
      const types = await allRows<ProviderType & { type: string }>(api, '/providers');
      const type = types.find((it) => it.type === descriptor.type);
      await secretsOf(type ?? refuse(`There is no service type "${descriptor.type}"`), descriptor);
      const { fallback } = descriptor.configuration;
      if (fallback && !(await keys('descriptor', '/descriptors')).includes(fallback))
        refuse(`There is no descriptor "${fallback}" to fall back on`);
    },
    webhook: ({ path, body }) => api.call('PUT', `${path}?dryRun=true`, body),
    async definition({ name, body, stored }) {
      if (!stored && onServer.some(({ _qname }) => _qname === name))
        refuse(`${name} comes with the server or a feature`);
      if (stored && stored._type !== body._type)
        refuse(`${name} is a ${stored._type} and cannot become a ${body._type}`);
      checkDefinition(body as Definition, dictionary, features);
      for (const rule of Array.isArray(body.rules) ? body.rules : []) {
        if (isObject(rule) && rule.webhook && !(await keys('webhook', `${api.branch}/webhooks`)).includes(rule.webhook))
          refuse(`There is no webhook "${rule.webhook}"`);
      }
    },
    node: (item) => checkNode(item, dictionary),
  };
  // Nodes come last: an invalid definition would make their errors misleading.
  for (const isNode of [false, true]) {
    const group = located.filter(({ kind }) => (kind === 'node') === isNode);
    await mapOrReportAll(group, (item) => checks[item.kind](item));
  }
  return dictionary;
}

/** Any item of no other kind comes here. It is a project if it has a setting that `schema` names, and no unknown key. */
function checkProject(body: JsonObject, schema: JsonObject): void {
  const settings = Object.keys(schema.properties ?? {}).filter((key) => !COMMON_KEYS.includes(key));
  const keys = Object.keys(body).filter((key) => !COMMON_KEYS.includes(key));
  if (keys.length === 0 || keys.some((key) => !settings.includes(key))) {
    const others = 'node or definition (_qname), descriptor (key, type), webhook (key, url)';
    refuse(`It is no ${others} or project (${settings.sort().join(', ')})`);
  }
  compilePaths(checker<ProjectSettings>('The project', schema)(body).excludePaths ?? []);
}

function checkNode({ name, body, stored }: LocatedItem, dictionary: Dictionary): void {
  if (dictionary.get(name)) refuse(`${name} is the QName of a definition`);
  const node = toDraft(body, stored as ContentNode | undefined, { ...DEFAULT_LIMITS, depth: Number.POSITIVE_INFINITY });
  const features = Object.keys(dictionary.featuresOf(node));
  // Missing or extra properties are left for the server to judge where rules may still change the content, or where
  // the node is a translation, which is validated against its master's schemas.
  const mayBeCompleted = features.some((qname) => qname === 'f:translation' || dictionary.get(qname)?.rules);
  const content = dictionary.contentProblems(node, features);
  const certain = content.filter(
    ({ code }) => !mayBeCompleted || (code !== 'required' && code !== 'additionalProperties'),
  );
  refuseProblems('The node', [...dictionary.featureProblems(node), ...certain]);
}
