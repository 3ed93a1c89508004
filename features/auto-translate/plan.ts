import {
  type Branch,
  type Changes,
  type ContentNode,
  canonicalLocale,
  compileFilter,
  type Filter,
  isObject,
  type JsonObject,
  type Path,
  type SchemaView,
  stableId,
} from 'dragoman-cms/feature';
import { localeOf } from 'dragoman-cms/features/locale';
import { editionOf } from 'dragoman-cms/features/multilingual';
import { compilePaths, type Field } from 'dragoman-cms/translation';
import { type AutoTranslateConfig, configOf, MULTILINGUAL, type TranslationTarget } from './config.ts';
import { FieldRules } from './field-rules.ts';

/** What all the texts of one translation have in common. */
export type Languages = Pick<Field, 'from' | 'to' | 'placeholders' | 'textKeys'>;

/** Which translations a master asks for and how they are made, derived from its features, type and project. */
export interface TranslationPlan {
  master: ContentNode;
  /** Undefined when the master has no `f:auto-translate` in force. */
  config: AutoTranslateConfig | undefined;
  /** The master's locale. */
  from: string;
  /** The edition of translations that is served. */
  edition: string;
  targets: TranslationTarget[];
  /** The master does not match `when`, so no text is sent. */
  isPaused: boolean;
  /** A hash of the settings that decide what is translated and by which service, to detect that they have changed. */
  policy: string;
  /** The field rules for the master's properties, either the present ones or those of an earlier version. */
  rulesFor(content: JsonObject): FieldRules;
  /** Whether `when` looks at this path, in any way. */
  isCompared(path: Path): boolean;
  /** Whether `when` looks at something beneath this path. */
  holdsCompared(path: Path): boolean;
  /** Whether a top-level property has `perLocale: true` in its schema, so that each translation has its own. */
  isPerLocale(key: string): boolean;
}

/** Builds the plan for any node. One without `f:auto-translate` in force has no `config` and no `targets`. */
export async function planFor(source: Branch | Changes, master: ContentNode): Promise<TranslationPlan> {
  const dictionary = await source.dictionary();
  const features = dictionary.featuresOf(master);
  const config = features[MULTILINGUAL] && features['f:locale'] ? configOf(features) : undefined;
  const project = await ('branch' in source ? source.branch : source).project();
  const from = localeOf(features) ?? 'und';
  const edition = editionOf(features);
  const wanted = config?.locales?.length ? config.locales.map(canonicalLocale) : project.locales;
  const { excludePaths = [], includePaths = [], when = {} } = config ?? {};
  const excluded = [...excludePaths, ...(project.excludePaths ?? [])];
  const isListed = compilePaths(excluded);
  const conditions = conditionsOf(when);
  const comparedPaths = new Set(conditions.flatMap(([path, condition]) => (comparesValue(condition) ? path : [])));
  const schemaOf = (content: JsonObject): SchemaView =>
    dictionary.schemaOf({ ...content, _type: master._type, _features: master._features });
  let schema: SchemaView | undefined;
  const perLocale = new Map<string, boolean>();
  const rules = new WeakMap<JsonObject, FieldRules>();
  const filters = {
    textKeys: config?.textKeys,
    excludesNothing: excluded.length + comparedPaths.size === 0,
    // The values that `when` compares are copied, so that `status: "published"` reads the same in every locale.
    isExcluded: (path: string) => isListed(path) || comparedPaths.has(path.replace(/\[\d+\]/g, '')),
    isIncluded: includePaths.length > 0 ? compilePaths(includePaths) : () => true,
  };
  return {
    master,
    config,
    from,
    edition,
    targets: [...new Set(config ? wanted : [])]
      .filter((it) => it !== from)
      .map((locale) => ({ master: master._doc, edition, locale })),
    isPaused: !compileFilter(when)(master),
    policy: stableId(
      dictionary.version,
      from,
      master._type,
      excluded,
      includePaths,
      [...comparedPaths],
      config?.service,
      config?.services,
      ...(config?.textKeys ?? []),
    ),
    rulesFor(content) {
      const found = rules.get(content) ?? new FieldRules(content, schemaOf(content), filters);
      rules.set(content, found);
      return found;
    },
    isCompared: (path) => conditions.some(([it]) => spellingsOf(path).includes(it)),
    holdsCompared: (path) => conditions.some(([it]) => spellingsOf(path).some((outer) => it.startsWith(`${outer}/`))),
    isPerLocale(key) {
      schema ??= schemaOf(master);
      const answer =
        perLocale.get(key) ??
        schema
          .child(key, master[key] ?? null)
          .keyword('perLocale')
          .includes(true);
      perLocale.set(key, answer);
      return answer;
    },
  };
}

/** Whether a translation is one of the plan's targets, and so is kept in step with the master. */
export function isWanted({ targets }: TranslationPlan, { locale, edition }: TranslationTarget): boolean {
  return targets.some((target) => target.locale === locale && target.edition === edition);
}

/** Whether the text of a translation goes to a service now. */
export function isSent(plan: TranslationPlan, target: TranslationTarget): boolean {
  return isWanted(plan, target) && !plan.isPaused;
}

/**
 * Whether a translation follows its master. One that is no target does too, though none of its text is translated.
 * Those of other editions, and of a master without the feature, stay as they are.
 */
export function isFollowing({ config, edition }: TranslationPlan, target: TranslationTarget): boolean {
  return config !== undefined && target.edition === edition;
}

export function languagesOf({ from, config }: TranslationPlan, to: string): Languages {
  return { from, to, placeholders: config?.placeholders, textKeys: config?.textKeys };
}

/** The service configured for the locale (`pt-BR`), else for its language (`pt`), else the default one. */
export function serviceFor({ service, services = {} }: AutoTranslateConfig, locale: string): string {
  const named = new Map(Object.entries(services).map(([key, name]) => [canonicalLocale(key), name]));
  return named.get(locale) ?? named.get(locale.split('-')[0] ?? '') ?? service;
}

/** Each condition of a query with its path: `{ 'meta.status': 'ready' }` gives `['meta/status', 'ready']`. */
function conditionsOf(filter: Filter): [path: string, condition: JsonObject[string]][] {
  return Object.entries(filter).flatMap(([key, condition]) => {
    if (!key.startsWith('$')) return [[key.replaceAll('.', '/'), condition]];
    return Array.isArray(condition) ? condition.flatMap((it) => conditionsOf(it as Filter)) : [];
  });
}

/** A query may name a value in an array with its index, or without. */
function spellingsOf(path: Path): string[] {
  return [path.join('/'), path.filter((step) => typeof step === 'string').join('/')];
}

/** Whether a condition depends on a field's wording, as `$eq` and `$regex` do and `$exists` does not. */
function comparesValue(condition: JsonObject[string]): boolean {
  if (!isObject(condition)) return Boolean(condition);
  return (
    ['$eq', '$ne', '$in', '$nin', '$all', '$regex'].some((operator) => condition[operator]) ||
    comparesValue(condition.$not)
  );
}
