import { useQuery } from '@tanstack/preact-query';
import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import { api } from '../api/client.ts';
import { NO_LANGUAGE } from '../api/nodes.ts';
import { PUBLISHABLE } from '../api/publishing.ts';
import { servicesQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { AUTO_TRANSLATE } from '../editor/feature-config.tsx';
import { Form } from '../form/form.tsx';
import { objectAt, withValue } from '../lib/json.ts';
import { languageName } from '../lib/locales.ts';
import { count } from '../lib/wording.ts';
import { Checkbox } from '../ui/checkbox.tsx';
import { Notice } from '../ui/notice.tsx';
import { Card } from '../ui/page.tsx';
import type { PartProps } from './field-list.tsx';

const ROUTABLE = 'f:routable';

function isOn(definition: JsonObject | undefined, qname: string): boolean {
  const features = objectAt(definition, 'mandatoryFeatures');
  return qname in features && objectAt(features, qname).enabled !== false;
}

/** The features that most types want, as switches. Any others stay as the JSON has them. */
export function Switches({ value, stored, onChange }: PartProps): VNode {
  const workspace = useWorkspace();
  const services = useQuery(servicesQuery).data?.rows;
  const { data: items = 0 } = useQuery({
    queryKey: [workspace.branchPath, 'count', stored?._qname],
    enabled: Boolean(stored),
    async queryFn() {
      const params = { limit: 0, locale: NO_LANGUAGE };
      return (await api.post<List<never>>(`${workspace.branchPath}/nodes/query`, { _type: stored?._qname }, { params }))
        .total_rows;
    },
  });
  const features = objectAt(value, 'mandatoryFeatures');
  const setFeatures = (mandatoryFeatures: JsonObject): void => onChange({ ...value, mandatoryFeatures });
  const isNewly = (state: boolean, qname: string): boolean =>
    items > 0 && isOn(value, qname) === state && isOn(stored, qname) !== state;
  const { locales } = workspace.project;

  /** Switching back on brings back the saved settings. What the feature needs stays when it is switched off. */
  function toggle(qname: string, on: boolean, start: JsonObject = {}, needs: JsonObject = {}): void {
    const { enabled: _, ...config } = { ...start, ...objectAt(stored, 'mandatoryFeatures', qname) };
    setFeatures(on ? { ...needs, ...features, [qname]: config } : withValue(features, [qname], undefined));
  }

  function toggleTranslation(on: boolean): void {
    const service = services?.find(({ configuration }) => configuration.enabled) ?? services?.[0];
    toggle(AUTO_TRANSLATE, on, { service: service?.key }, { 'f:multilingual': {}, 'f:locale': { locale: 'en' } });
  }

  function changeTranslation({ locale, service }: JsonObject): void {
    setFeatures(withValue(withValue(features, ['f:locale', 'locale'], locale), [AUTO_TRANSLATE, 'service'], service));
  }

  const translation = {
    properties: {
      locale: { type: 'string', format: 'locale', title: 'Written in' },
      service: { oneOf: services?.map(({ key, title }) => ({ const: key, title: title || key })) },
    },
  };
  const translationHint =
    services?.length === 0 ? (
      <>
        First <a href="#/settings/services">set up a translation service</a>.
      </>
    ) : locales.length === 0 ? (
      <>
        The project has no <a href="#/settings/languages">languages</a> yet.
      </>
    ) : (
      `Each save is translated. The project has ${locales.map(languageName).join(', ')}.`
    );
  return (
    <Card title="Behaviour">
      <Checkbox
        isSwitch
        checked={isOn(value, AUTO_TRANSLATE)}
        disabled={!services?.length && !isOn(value, AUTO_TRANSLATE)}
        hint={translationHint}
        onChange={toggleTranslation}
      >
        Translation
      </Checkbox>
      {isOn(value, AUTO_TRANSLATE) && services && (
        <div class="group">
          <Form
            schema={translation}
            value={{
              locale: objectAt(features, 'f:locale').locale,
              service: objectAt(features, AUTO_TRANSLATE).service,
            }}
            onChange={changeTranslation}
          />
        </div>
      )}
      {isNewly(true, AUTO_TRANSLATE) && (
        <Notice>
          Existing items are translated when they are next saved, or all at once with a{' '}
          <a href="#/overview">bulk run</a>.
        </Notice>
      )}
      <Checkbox
        isSwitch
        checked={isOn(value, PUBLISHABLE)}
        hint="Saves are drafts until they are published."
        onChange={(on) => toggle(PUBLISHABLE, on)}
      >
        Publishing
      </Checkbox>
      {isNewly(true, PUBLISHABLE) && (
        <Notice tone="warn">On saving, {count(items, 'existing item')} will leave the site until published.</Notice>
      )}
      {isNewly(false, PUBLISHABLE) && (
        <Notice tone="warn">
          On saving, {count(items, 'existing item')} will be live as written, drafts included.
        </Notice>
      )}
      <Checkbox
        isSwitch
        checked={isOn(value, ROUTABLE)}
        hint="Each item gets an address on the site, from its title."
        onChange={(on) => toggle(ROUTABLE, on)}
      >
        Own page
      </Checkbox>
    </Card>
  );
}
