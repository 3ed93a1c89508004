import { type Dictionary, DragomanError, isObject, type JsonObject, type NodeDraft } from 'dragoman-cms/feature';
import { type Rule, rulesFor } from './rule.ts';

const MAX_FIRINGS = 5;

/** The event that rules fire on. A rule's query sees `before` as `_before`, and `detail` as `_event`. */
type RuleEvent = { event: string; dictionary: Dictionary; before?: JsonObject; detail?: JsonObject };

/**
 * Fires the matching rules one at a time, changing the node in place, and returns those that fired. Matching is
 * repeated after each, so one rule can trigger another. A rule fires again only if it stops matching and later matches
 * anew; more than `MAX_FIRINGS` times is refused as a loop.
 */
export function fireRules(node: NodeDraft, { event, dictionary, before, detail }: RuleEvent): Rule[] {
  const firings = new Map<Rule, number>();
  let alreadyFired: Rule[] = [];
  for (;;) {
    const subject = { _system: before?._system, ...node, _before: before, _event: detail };
    const matching = rulesFor(dictionary, dictionary.featuresOf(node), event).filter((it) => it.matches(subject));
    alreadyFired = alreadyFired.filter((it) => matching.includes(it));
    const rule = matching.find((it) => !alreadyFired.includes(it));
    if (!rule) return [...firings.keys()];
    alreadyFired.push(rule);
    const count = (firings.get(rule) ?? 0) + 1;
    if (count > MAX_FIRINGS) refuseLoop([...firings].filter(([, times]) => times > 1).map(([it]) => it));
    firings.set(rule, count);
    applyActions(rule, node, dictionary);
  }
}

export function refuseLoop(rules: Rule[]): never {
  throw new DragomanError('invalid', `Rules keep triggering each other: ${rules.map(({ label }) => label).join(', ')}`);
}

function applyActions(rule: Rule, node: NodeDraft, dictionary: Dictionary): void {
  const { reject, label, set = {}, addFeatures = {}, removeFeatures = [] } = rule;
  if (reject) throw new DragomanError('invalid', reject, { details: [{ path: '', code: label, message: reject }] });
  for (const [path, value] of Object.entries(set)) setProperty(node, path, structuredClone(value), label);
  for (const qname of removeFeatures) {
    delete node._features[qname];
    // A feature that the type makes mandatory cannot be removed, only disabled.
    if (qname in dictionary.featuresOf(node)) node._features[qname] = { enabled: false };
  }
  for (const [qname, config] of Object.entries(addFeatures)) {
    const { enabled: _, ...kept } = node._features[qname] ?? {};
    node._features[qname] = { ...kept, ...structuredClone(config) };
    if (!(qname in dictionary.featuresOf(node))) node._features[qname].enabled ??= true;
  }
}

/** Sets a value at a dotted path, creating missing objects on the way. An array index must already exist. */
function setProperty(node: JsonObject, path: string, value: JsonObject[string], label: string): void {
  const steps = path.split('.');
  let holder: JsonObject[string] = node;
  for (const [at, step] of steps.entries()) {
    const isItem: boolean = Array.isArray(holder) && /^\d+$/.test(step) && Number(step) < holder.length;
    if (!isItem && !isObject(holder))
      throw new DragomanError('invalid', `Rule ${label} finds no place for ${path} in ${steps.slice(0, at).join('.')}`);
    const parent = holder as JsonObject;
    parent[step] = at === steps.length - 1 ? value : ((Object.hasOwn(parent, step) ? parent[step] : null) ?? {});
    holder = parent[step];
  }
}
