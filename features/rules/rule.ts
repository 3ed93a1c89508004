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

/** A compiled rule. `label` names it in messages, as in `my:workflow/publish`, and `matches` tests its `when`. */
export type Rule = RuleSource & { on: string[]; label: string; matches(subject: JsonObject): boolean };

/** A cache that needs no invalidation, because a changed definition is a new object. */
const compiled = new WeakMap<Definition, Rule[]>();

/** A definition's own rules, without inherited ones. The definition must have passed `checkRules`. */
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

/** False for a node with no features, and for a translation: its master's rules have already shaped its properties. */
export function mayHaveRules(features: Features): boolean {
  return Object.keys(features).length > 0 && !('f:translation' in features);
}

/** The rules that these features have for an event. A parent feature's come first, so that a child's can override. */
export function rulesFor(dictionary: Dictionary, features: Features, event: string): Rule[] {
  const definitions = Object.keys(features).flatMap((qname) => dictionary.lineage(qname).reverse());
  const inForce = [...new Set(definitions)].filter(({ _qname }) => _qname in features);
  return inForce.flatMap(rulesIn).filter(({ on }) => on.includes(event));
}
