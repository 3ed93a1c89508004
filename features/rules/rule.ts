import {
  compileFilter,
  type Definition,
  type Dictionary,
  type Features,
  type Filter,
  type JsonObject,
} from 'dragoman-cms/feature';

/** A rule as it is written in a feature definition. */
export type RuleSource = {
  name?: string;
  on: string | string[];
  when?: Filter;
  /** Values by dotted path. */
  set?: JsonObject;
  addFeatures?: Features;
  removeFeatures?: string[];
  reject?: string;
  /** A webhook's key. */
  webhook?: string;
};

export type Rule = RuleSource & { on: string[]; label: string; matches(subject: JsonObject): boolean };

/** A changed definition is a new object. */
const compiled = new WeakMap<Definition, Rule[]>();

/** The rules that a checked definition itself holds. */
export function rulesIn(definition: Definition | undefined): Rule[] {
  if (!definition?.rules) return [];
  const rules =
    compiled.get(definition) ??
    (definition.rules as RuleSource[]).map((source, index) => ({
      ...source,
      on: [source.on].flat(),
      label: `${definition._qname}/${source.name ?? `rules[${index}]`}`,
      matches: compileFilter(source.when ?? {}),
    }));
  compiled.set(definition, rules);
  return rules;
}

/** A translation gets its properties from its master, on which the rules have already had their say. */
export function mayHaveRules(features: Features): boolean {
  return Object.keys(features).length > 0 && !('f:translation' in features);
}

/** The rules of features for one event. An ancestor's come before its heir's, which can so have the last word. */
export function rulesFor(dictionary: Dictionary, features: Features, event: string): Rule[] {
  const definitions = Object.keys(features).flatMap((qname) => dictionary.lineage(qname).reverse());
  const inForce = [...new Set(definitions)].filter(({ _qname }) => _qname in features);
  return inForce.flatMap(rulesIn).filter(({ on }) => on.includes(event));
}
