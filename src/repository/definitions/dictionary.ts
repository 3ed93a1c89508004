import { LRUCache } from 'lru-cache';
import { DragomanError, type Problem } from '../../base/errors.ts';
import { idOf } from '../../base/ids.ts';
import type { JsonObject } from '../../shared/json.ts';
import { contentOf, type Features, type NodeDraft } from '../node.ts';
import { type Definition, type DefinitionKind, isDefinitionKind, kindName } from './definition.ts';
import type { SchemaView } from './schema-view.ts';
import { Schemas } from './schemas.ts';

type TypeAndFeatures = Pick<NodeDraft, '_type' | '_features'>;

/** What is known of one type with one set of own features: those in force, as JSON, and whether they have passed validation. */
type Resolution = { json: string; isValid: boolean };

/** In characters of JSON. */
const RESOLUTIONS_SIZE = 100_000;

/** An immutable snapshot of a branch's definitions, including the built-in ones. It validates nodes against them. */
export class Dictionary {
  readonly #definitions: Map<string, Definition>;
  /** A write asks for a node's features many times, and most nodes of a type have the same. */
  readonly #resolutions = new LRUCache<string, Resolution>({
    maxSize: RESOLUTIONS_SIZE,
    sizeCalculation: ({ json }, key) => json.length + key.length,
  });
  #compiled: Schemas | undefined;
  #version: string | undefined;

  constructor(definitions: Definition[]) {
    this.#definitions = new Map(definitions.map((definition) => [definition._qname, definition]));
  }

  /** Changes whenever a definition does. */
  get version(): string {
    this.#version ??= idOf(this.all());
    return this.#version;
  }

  get #schemas(): Schemas {
    this.#compiled ??= new Schemas(this.#definitions.values());
    return this.#compiled;
  }

  all(): Definition[] {
    return [...this.#definitions.values()];
  }

  get(qname: string): Definition | undefined {
    return this.#definitions.get(qname);
  }

  /** A definition and its ancestors, nearest first; empty for an unknown QName. */
  lineage(qname: string): Definition[] {
    const found: Definition[] = [];
    for (let next = this.get(qname); next && !found.includes(next); next = this.get(next._parent ?? ''))
      found.push(next);
    return found;
  }

  /** The QNames of a definition and of all that inherit from it. */
  subtypes(qname: string): string[] {
    return [...this.#definitions.keys()].filter((name) => this.#inherits(name, qname));
  }

  /** Whether a definition gives nodes this feature, as its parent or as a mandatory one. */
  implies(feature: string): boolean {
    return this.all().some((it) => it._parent === feature || it.mandatoryFeatures?.[feature]);
  }

  /**
   * The features in force on a node, with their merged configs.
   *
   * Features come in layers: the `mandatoryFeatures` of the type's ancestors, then of the type, then the node's own
   * `_features`. A later layer's config keys override an earlier one's. A feature also implies its `_parent` and its
   * own `mandatoryFeatures`; a config that the layer gives for those overrides the implied one. Features with `enabled:
   * false`, and those that another feature excludes, are left out.
   */
  featuresOf(node: TypeAndFeatures): Features {
    return JSON.parse(this.#resolutionOf(node).json);
  }

  /** Validates a node's type, its combination of features, and their configs. */
  featureProblems(node: TypeAndFeatures): Problem[] {
    const resolution = this.#resolutionOf(node);
    if (resolution.isValid) return [];
    const features: Features = JSON.parse(resolution.json);
    const problems: Problem[] = [];
    const type = this.get(node._type);
    if (!isDefinitionKind(node._type) && (!type || type._type === 'd:feature')) {
      problems.push({ path: '_type', code: 'unknown-type', message: `"${node._type}" is not a known type` });
    }
    const report = (qname: string, code: string, message: string): void => {
      problems.push({ path: `_features/${qname}`, code, message });
    };
    for (const [qname, config] of Object.entries(node._features)) {
      problems.push(...enabledProblems(qname, config));
      const conflicting = Object.keys(features).find((other) =>
        this.#dependsOnAny(qname, this.get(other)?.excludes ?? []),
      );
      if (this.get(qname)?._type !== 'd:feature') report(qname, 'unknown-feature', 'is not a known feature');
      else if (config.enabled !== false && conflicting)
        report(qname, 'excluded', `cannot be combined with ${conflicting}`);
    }
    for (const [qname, config] of Object.entries(features)) {
      const missing = this.get(qname)?.requires?.filter((other) => !features[other]) ?? [];
      if (missing.length > 0) report(qname, 'requires', `needs ${missing.join(' and ')} on the same node`);
      const descendants = Object.keys(features).filter((other) => this.#inherits(other, qname));
      problems.push(...this.#schemas.configProblems(qname, config, descendants));
    }
    resolution.isValid = problems.length === 0;
    return problems;
  }

  /** Validates a node's properties against the schemas of its type and of the features with these QNames. */
  contentProblems(node: JsonObject & TypeAndFeatures, features: string[]): Problem[] {
    return this.#schemas.problems([node._type, ...features], contentOf(node));
  }

  /** A view of the schemas of the node's type and features, for looking up keywords property by property. */
  schemaOf(node: JsonObject & TypeAndFeatures): SchemaView {
    return this.#schemas.view([node._type, ...Object.keys(this.featuresOf(node))], contentOf(node));
  }

  /** Throws if a definition has an invalid schema, refers to an unknown definition, or is its own ancestor. */
  check({ _qname, _type, _parent, mandatoryFeatures = {}, requires = [], excludes = [] }: Definition): void {
    const expect = (name: string, kind: DefinitionKind): void => {
      if (this.get(name)?._type === kind) return;
      throw new DragomanError('invalid', `${_qname} refers to "${name}", which is not a known ${kindName(kind)}`);
    };
    if (_parent !== undefined) expect(_parent, _type);
    for (const name of [...Object.keys(mandatoryFeatures), ...requires, ...excludes]) expect(name, 'd:feature');
    const ancestors = this.lineage(_qname);
    if (ancestors.at(-1)?._parent === _qname) {
      const names = [...ancestors.map((definition) => definition._qname), _qname];
      throw new DragomanError('invalid', `_parent goes round in a circle: ${names.join(' → ')}`);
    }
    this.#schemas.check(_qname);
  }

  /**
   * Validates the feature configs in a definition's `config` and `mandatoryFeatures`. Required keys may be missing, as
   * a node can still supply them.
   */
  presetProblems({
    _qname,
    config,
    mandatoryFeatures,
  }: Pick<Definition, '_qname' | 'config' | 'mandatoryFeatures'>): Problem[] {
    const presets = Object.entries({ ...mandatoryFeatures, ...(config && { [_qname]: config }) });
    const problems = presets.flatMap(([name, preset]) => {
      const ancestors = this.lineage(name).map((it) => it._qname);
      const own = ancestors.flatMap((ancestor) => this.#schemas.configProblems(ancestor, preset, ancestors));
      return [...enabledProblems(name, preset), ...own];
    });
    return problems.filter(({ code }) => code !== 'required');
  }

  #resolutionOf(node: TypeAndFeatures): Resolution {
    const key = `${node._type} ${JSON.stringify(node._features)}`;
    let resolution = this.#resolutions.get(key);
    if (!resolution) {
      resolution = { json: JSON.stringify(this.#resolve(node)), isValid: false };
      this.#resolutions.set(key, resolution);
    }
    return resolution;
  }

  #resolve(node: TypeAndFeatures): Features {
    const mandatory = this.lineage(node._type).map((type) => type.mandatoryFeatures ?? {});
    const layers = [...mandatory.reverse(), node._features];
    const configs: Features = {};
    const add = (layer: Features, qname: string, inherited: JsonObject, chain: string[]): void => {
      const definition = this.get(qname);
      if (definition?._type !== 'd:feature' || chain.includes(qname)) return;
      const config = { ...definition.config, ...configs[qname], ...inherited, ...layer[qname] };
      const enabled = layers.map((it) => it[qname]?.enabled).findLast((it) => it !== undefined);
      configs[qname] = enabled === undefined ? config : { ...config, enabled };
      if ((enabled ?? config.enabled) === false) return;
      const { _parent, mandatoryFeatures } = definition;
      const others = { ...mandatoryFeatures, ...(_parent && { [_parent]: configs[qname] }) };
      for (const [other, otherConfig] of Object.entries(others)) add(layer, other, otherConfig, [...chain, qname]);
    };
    for (const layer of layers) for (const qname of Object.keys(layer)) add(layer, qname, {}, []);
    const enabled = Object.entries(configs).filter(([, config]) => config.enabled !== false);
    const excluded = enabled.flatMap(([qname]) => this.get(qname)?.excludes ?? []);
    return Object.fromEntries(enabled.filter(([qname]) => !this.#dependsOnAny(qname, excluded)));
  }

  #inherits(qname: string, ancestor: string): boolean {
    return this.lineage(qname).some(({ _qname }) => _qname === ancestor);
  }

  /** Whether the feature is one of `others`, inherits from one, or requires one. */
  #dependsOnAny(qname: string, others: string[]): boolean {
    if (others.length === 0) return false;
    const needed = this.lineage(qname).flatMap((definition) => [definition._qname, ...(definition.requires ?? [])]);
    return needed.some((name) => others.includes(name));
  }
}

/** Validates `enabled`, which every feature's config accepts whatever its schema says. */
function enabledProblems(qname: string, { enabled = true }: JsonObject): Problem[] {
  if (typeof enabled === 'boolean') return [];
  return [{ path: `_features/${qname}/enabled`, code: 'type', message: 'must be boolean' }];
}
