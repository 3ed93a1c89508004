import { checkDefinition, checkDefinitionShape } from '../../../app/check-definition.ts';
import { BUILT_IN_FEATURES, loadFeatures } from '../../../app/load-features.ts';
import { isObject, type JsonObject } from '../../../base/json.ts';
import { DEFAULT_LIMITS } from '../../../base/limits.ts';
import { canonicalLocale } from '../../../base/locale.ts';
import { compilePaths } from '../../../base/path-patterns.ts';
import { checker, refuseProblems } from '../../../base/validation.ts';
import type { Definition } from '../../../repository/definitions/definition.ts';
import { Dictionary } from '../../../repository/definitions/dictionary.ts';
import { type ContentNode, toDraft } from '../../../repository/node.ts';
import { readDescriptor } from '../../../services/descriptors/descriptor.ts';
import { secretsOf } from '../../../services/descriptors/provider-config.ts';
import type { List } from '../../../store/list.ts';
import type { ProviderType } from '../../../translate/providers/provider.ts';
import type { Api } from '../../connect.ts';
import { checkEach, refuse } from './item.ts';
import type { Target } from './target.ts';

const texts = { type: 'array', items: { type: 'string' } };

const checkProject = checker<{ locales?: string[]; excludePaths?: string[] }>('The project', {
  type: 'object',
  properties: { title: { type: 'string' }, locales: texts, excludePaths: texts },
});

/** Holds each item to what the server will, as far as that can be told without writing. Gives the new dictionary. */
export async function checkTargets(api: Api, targets: Target[]): Promise<Dictionary> {
  const definitions = targets.filter(({ kind }) => kind === 'definition');
  const ours = await checkEach(definitions, ({ body }) => checkDefinitionShape(body as Definition));
  const theirs = await allRows<Definition>(api, `${api.branch}/definitions`);
  const dictionary = new Dictionary([...theirs, ...ours]);
  const features = ours.length > 0 ? await loadFeatures(BUILT_IN_FEATURES) : [];
  const keys = async (kind: string, path: string): Promise<unknown[]> => [
    ...targets.filter((it) => it.kind === kind).map(({ name }) => name),
    ...(await allRows<JsonObject>(api, path)).flatMap(({ key, _doc }) => [key, _doc]),
  ];

  const checks: Record<Target['kind'], (target: Target) => unknown> = {
    project({ body }) {
      const { locales = [], excludePaths = [] } = checkProject(body);
      locales.forEach(canonicalLocale);
      compilePaths(excludePaths);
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
      if (!stored && theirs.some(({ _qname }) => _qname === name)) refuse(`${name} comes with the server or a feature`);
      if (stored && stored._type !== body._type)
        refuse(`${name} is a ${stored._type} and cannot become a ${body._type}`);
      checkDefinition(body as Definition, dictionary, features);
      for (const rule of Array.isArray(body.rules) ? body.rules : []) {
        if (isObject(rule) && rule.webhook && !(await keys('webhook', `${api.branch}/webhooks`)).includes(rule.webhook))
          refuse(`There is no webhook "${rule.webhook}"`);
      }
    },
    node: (target) => checkNode(target, dictionary),
  };
  // A node cannot be judged by a definition that is itself at fault.
  for (const isNode of [false, true]) {
    const group = targets.filter(({ kind }) => (kind === 'node') === isNode);
    await checkEach(group, (target) => checks[target.kind](target));
  }
  return dictionary;
}

function checkNode({ name, body, stored }: Target, dictionary: Dictionary): void {
  if (dictionary.get(name)) refuse(`${name} is the QName of a definition`);
  const node = toDraft(body, stored as ContentNode | undefined, { ...DEFAULT_LIMITS, depth: Number.POSITIVE_INFINITY });
  const features = Object.keys(dictionary.featuresOf(node));
  // Rules may yet mend the content, and a translation borrows the schemas of its master.
  const isOpen = features.some((qname) => qname === 'f:translation' || dictionary.get(qname)?.rules);
  const content = dictionary.contentProblems(node, features);
  const certain = content.filter(({ code }) => !isOpen || (code !== 'required' && code !== 'additionalProperties'));
  refuseProblems('The node', [...dictionary.featureProblems(node), ...certain]);
}

async function allRows<T>(api: Api, path: string): Promise<T[]> {
  const rows: T[] = [];
  for (;;) {
    const page = await api.call<List<T>>('GET', `${path}?limit=-1&skip=${rows.length}`);
    if (rows.push(...page.rows) >= page.total_rows || page.size === 0) return rows;
  }
}
