import { ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { Problem } from '../../shared/replies/common.ts';
import type { Descriptor } from '../../shared/replies/services.ts';
import { useWorkspace } from '../api/workspace.ts';
import { emptyLike } from '../form/defaults.ts';
import { Form } from '../form/form.tsx';
import { isRequired } from '../form/schema.ts';
import { isEqual, objectAt, withValue } from '../lib/json.ts';
import { languageName } from '../lib/locales.ts';
import { Button } from '../ui/button.tsx';

export const AUTO_TRANSLATE = 'f:auto-translate';
const FIELDS_AT_FIRST = 3;

type Props = {
  qname: string;
  own: JsonObject | undefined;
  /** The config that the node's type sets, if the type makes the feature mandatory. */
  inherited: JsonObject | undefined;
  services: Descriptor[];
  problems: Problem[];
  isOpen: boolean;
  onToggle(): void;
  onChange(own: JsonObject | undefined): void;
};

/** One feature of a node, which unfolds into the form of its config. */
export function FeatureConfig({ qname, own, inherited, services, problems, isOpen, onToggle, onChange }: Props): VNode {
  const workspace = useWorkspace();
  const [showsAll, setShowsAll] = useState(false);
  const definition = workspace.definition(qname);
  const { enabled, ...config } = { ...inherited, ...own } as JsonObject;
  const whole = definition?.configSchema ?? { additionalProperties: {} };
  const schema = qname === AUTO_TRANSLATE ? withServices(whole, services) : whole;
  const all = Object.entries(objectAt(schema, 'properties'));
  const first = all.filter(
    ([key]) => all.length <= FIELDS_AT_FIRST || key === 'locales' || key in config || isRequired(schema, key),
  );
  const summary =
    enabled === false ? 'Off' : typeof config.locale === 'string' ? languageName(config.locale) : config.service;

  /** Switching on removes the node's own `enabled`, or sets it to true if the type has the feature switched off. */
  function toggle(): void {
    const on = inherited?.enabled === false ? true : undefined;
    change({ ...config, enabled: enabled === false ? on : false });
  }

  /** Stores only the settings that differ from the type's, so that the node keeps inheriting the rest. */
  function change(next: JsonObject): void {
    const cleared = Object.fromEntries(
      Object.entries(inherited ?? {}).map(([key, value]) => [key, emptyLike(value) ?? undefined]),
    );
    const differing = Object.entries({ ...cleared, ...next }).filter(
      ([key, value]) => value !== undefined && !isEqual(value, inherited?.[key]),
    );
    onChange(inherited && differing.length === 0 ? undefined : Object.fromEntries(differing));
  }

  return (
    <div>
      <button type="button" class="disclosure" aria-expanded={isOpen} onClick={onToggle}>
        <ChevronRight size={14} />
        <strong>{workspace.nameOf(qname)}</strong>
        {typeof summary === 'string' && <span class="muted">{summary}</span>}
      </button>
      {isOpen && (
        <div class="stack disclosed">
          <p class="muted">
            {definition?.description} {inherited && 'It comes with the type.'}
          </p>
          {qname === AUTO_TRANSLATE && services.length === 0 && (
            <p>
              There is no translation service yet.{' '}
              {workspace.can('admin') ? <a href="#/settings/services">Set one up</a> : 'Ask an admin to set one up.'}
            </p>
          )}
          <Form
            schema={showsAll ? schema : { ...schema, properties: Object.fromEntries(first) }}
            value={config}
            path={['_features', qname]}
            problems={problems}
            onChange={(next) => change({ ...next, enabled })}
          />
          <div class="row">
            {!showsAll && first.length < all.length && (
              <Button small onClick={() => setShowsAll(true)}>
                More options
              </Button>
            )}
            <Button small onClick={toggle}>
              {enabled === false ? 'Switch on' : 'Switch off'}
            </Button>
            {!inherited && (
              <Button small onClick={() => onChange(undefined)}>
                Remove
              </Button>
            )}
          </div>
        </div>
      )}
    </div>
  );
}

/** Offers the services by name, where the schema asks for a key. */
function withServices(schema: JsonObject, services: Descriptor[]): JsonObject {
  const oneOf = services.map(({ key, title }) => ({ const: key, title: title || key }));
  const named = withValue(schema, ['properties', 'service'], {
    title: 'Service',
    type: 'string',
    required: true,
    oneOf,
  });
  return withValue(named, ['properties', 'services', 'additionalProperties'], { type: 'string', oneOf });
}
