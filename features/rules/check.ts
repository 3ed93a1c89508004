import {
  checker,
  checkFilter,
  type Definition,
  type Dictionary,
  DragomanError,
  refuseProblems,
} from 'dragoman-cms/feature';
import type { RuleSource } from './rule.ts';

const WRITES = ['create', 'update', 'touch'];
const ANNOUNCEMENTS = [
  'translation-finished',
  'translation-failed',
  'translation-edited',
  'approve',
  'publish',
  'unpublish',
];
/** A rule on `delivery-changed` cannot change the node, since that would cause the event again. */
const EVENTS = [...WRITES, 'delete', ...ANNOUNCEMENTS, 'delivery-changed'];

/** The events on which each action can be taken. */
const ACTIONS = {
  set: [...WRITES, ...ANNOUNCEMENTS],
  addFeatures: [...WRITES, ...ANNOUNCEMENTS],
  removeFeatures: [...WRITES, ...ANNOUNCEMENTS],
  reject: [...WRITES, 'delete'],
  webhook: EVENTS,
};

const text = { type: 'string', minLength: 1 };

const checkShape = checker<{ rules: RuleSource[] }>('The definition', {
  type: 'object',
  properties: {
    rules: {
      type: 'array',
      maxItems: 200,
      items: {
        type: 'object',
        required: ['on'],
        properties: {
          name: text,
          description: text,
          on: { type: ['string', 'array'], minItems: 1, items: text },
          when: { type: 'object' },
          set: { type: 'object' },
          addFeatures: { type: 'object', additionalProperties: { type: 'object' } },
          removeFeatures: { type: 'array', items: text },
          reject: text,
          webhook: text,
        },
        additionalProperties: false,
      },
    },
  },
});

/** A problem with one rule. `key` is the rule's key at fault, or empty for the rule as a whole. */
type RuleFault = [key: string, message: string];

/** Throws `invalid`, listing the problems, if a definition has rules that are malformed or could never take effect. */
export function checkRules(definition: Definition, dictionary: Dictionary): void {
  const { _type, _qname } = definition;
  if (definition.rules === undefined) return;
  if (_type !== 'd:feature')
    throw new DragomanError('invalid', `${_qname} cannot have rules: put them in a feature, and make that mandatory`);
  const problems = shapeOf(definition).flatMap((rule, index) =>
    [...eventFaults(rule), ...queryFaults(rule), ...pathFaults(rule), ...featureFaults(rule, dictionary)].map(
      ([key, message]) => ({ path: `rules[${index}]${key && `/${key}`}`, code: 'rule', message }),
    ),
  );
  refuseProblems(`The definition ${_qname}`, problems);
}

/** The definition's rules, checked against their JSON Schema. An error names the definition. */
function shapeOf(definition: Definition): RuleSource[] {
  try {
    return checkShape(definition).rules;
  } catch (error) {
    if (error instanceof DragomanError) refuseProblems(`The definition ${definition._qname}`, error.details ?? []);
    throw error;
  }
}

function eventFaults(rule: RuleSource): RuleFault[] {
  const events = [rule.on].flat();
  const unknown = events.find((event) => !EVENTS.includes(event));
  if (unknown !== undefined) return [['on', `has "${unknown}", which is none of ${EVENTS.join(', ')}`]];
  const actions = Object.entries(ACTIONS).filter(([action]) => action in rule);
  if (actions.length === 0) return [['', `needs one of ${Object.keys(ACTIONS).join(', ')}`]];
  if (rule.reject && actions.length > 1) return [['reject', 'undoes the whole write, so it must be the only action']];
  return actions.flatMap(([action, possible]) =>
    events
      .filter((event) => !possible.includes(event))
      .map((event): RuleFault => [action, `is not possible on ${event}`]),
  );
}

function queryFaults({ when = {} }: RuleSource): RuleFault[] {
  try {
    checkFilter(when);
    return [];
  } catch (error) {
    if (!(error instanceof DragomanError)) throw error;
    return [['when', `cannot be used: ${error.message}`]];
  }
}

function pathFaults({ set = {} }: RuleSource): RuleFault[] {
  return Object.keys(set)
    .filter((path) => path.startsWith('_') || path.split('.').some((step) => step === '' || step === '__proto__'))
    .map((path) => ['set', `has "${path}", which is not the dotted path of a property`]);
}

function featureFaults({ addFeatures = {}, removeFeatures = [] }: RuleSource, dictionary: Dictionary): RuleFault[] {
  const unknown = (key: string, names: string[]): RuleFault[] =>
    names
      .filter((name) => dictionary.get(name)?._type !== 'd:feature')
      .map((name) => [key, `names "${name}", which is not a known feature`]);
  const configs = dictionary.presetProblems({ _qname: '', mandatoryFeatures: addFeatures });
  return [
    ...unknown('addFeatures', Object.keys(addFeatures)),
    ...unknown('removeFeatures', removeFeatures),
    ...configs.map(({ path, message }): RuleFault => [path.replace('_features', 'addFeatures'), message]),
  ];
}
