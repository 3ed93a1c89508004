import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { isRequired, labelOf } from '../form/schema.ts';
import { objectAt, withValue } from '../lib/json.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox } from '../ui/checkbox.tsx';
import { Select } from '../ui/inputs.tsx';
import { ItemTools } from '../ui/item-tools.tsx';
import { Card } from '../ui/page.tsx';
import {
  FIELD_KINDS,
  fieldsOf,
  type KindName,
  keyFor,
  kindOfField,
  withFields,
  withKind,
  withRequired,
} from './fields.ts';

const KIND_OPTIONS = Object.entries(FIELD_KINDS).map(([name, { label }]) => [name, label] as const);
const WORDED_KINDS: (KindName | undefined)[] = ['text', 'html', 'markdown', 'tags'];
const CHOICES = {
  properties: { enum: { title: 'Choices', type: 'array', format: 'tags', items: { type: 'string' } } },
};

/** `stored` is the definition as it was last saved, if it has been. */
export type PartProps = { value: JsonObject; stored: JsonObject | undefined; onChange(value: JsonObject): void };

export function FieldList(props: PartProps): VNode {
  const { value, onChange } = props;
  const fields = fieldsOf(value);
  const add = (): void =>
    onChange(withFields(value, [...fields, [keyFor('', takenKeys(props), 'field'), { type: 'string', title: '' }]]));
  return (
    <Card title="Fields" hint="Removing a field leaves what has been written in it.">
      {fields.map(([key], at) => (
        // Rows go by position, as a new field's key changes while its name is typed.
        <FieldRow key={at} {...props} name={key} at={at} />
      ))}
      <div>
        <Button icon={Plus} onClick={add}>
          Add a field
        </Button>
      </div>
    </Card>
  );
}

/** The keys of removed fields are taken too, as content may still have values under them. */
function takenKeys({ value, stored }: PartProps): string[] {
  return [...fieldsOf(value), ...fieldsOf(stored ?? {})].map(([key]) => key);
}

function FieldRow({ name: key, at, ...props }: PartProps & { name: string; at: number }): VNode {
  const { value, stored, onChange } = props;
  const workspace = useWorkspace();
  const fields = fieldsOf(value);
  const field = objectAt(value, 'properties', key);
  const kind = kindOfField(field);
  const isStored = Object.hasOwn(objectAt(stored, 'properties'), key);
  const label = labelOf(field, key);
  const set = (next: JsonObject, nextKey = key): void => onChange(withFields(value, fields.with(at, [nextKey, next])));
  const move = (to: number): void =>
    onChange(withFields(value, fields.toSpliced(at, 1).toSpliced(to, 0, ...fields.slice(at, at + 1))));

  /** Content is stored under the key, so only that of a new field follows its name. */
  function rename(title: string): void {
    const others = takenKeys(props).filter((it) => it !== key);
    set({ ...field, title }, isStored ? key : keyFor(title, others, 'field'));
  }

  return (
    <fieldset class="entry type-field" aria-label={`Field ${at + 1}`}>
      <input
        aria-label="Name of the field"
        placeholder={field.title === '' && !isStored ? 'Name of the field' : label}
        dir="auto"
        value={String(field.title ?? '')}
        onInput={(event) => rename(event.currentTarget.value)}
      />
      {kind ? (
        <Select
          label="Kind"
          value={kind}
          options={KIND_OPTIONS}
          onChange={(next) => set(withKind(field, next as KindName))}
        />
      ) : (
        <span class="muted">Set up in JSON</span>
      )}
      <div class="row tight">
        <ItemTools
          name={label}
          index={at}
          count={fields.length}
          onMove={move}
          onRemove={() => onChange(withFields(value, fields.toSpliced(at, 1)))}
        />
      </div>
      {kind === 'choice' && (
        <div class="wide">
          <Form
            schema={CHOICES}
            value={{ enum: field.enum }}
            onChange={(next) => set({ ...field, enum: next.enum ?? [] })}
          />
        </div>
      )}
      <div class="row wide">
        {kind && (
          <Checkbox
            checked={isRequired(value, key)}
            onChange={(checked) => onChange(withRequired(value, key, checked))}
          >
            Required
          </Checkbox>
        )}
        {WORDED_KINDS.includes(kind) && (
          <Checkbox
            checked={field.translatable === false}
            onChange={(checked) => set(withValue(field, ['translatable'], checked ? false : undefined))}
          >
            Never translate
          </Checkbox>
        )}
        {kind && field._relator && (
          <Select
            label="What it may refer to"
            none="Any image or item"
            value={String(objectAt(field, '_relator').nodeType ?? '')}
            options={workspace.types.map(({ _qname }) => [_qname, workspace.nameOf(_qname)])}
            onChange={(type) => set(withValue(field, ['_relator', 'nodeType'], type || undefined))}
          />
        )}
        <code class="muted" title="Its name in the API">
          {key}
        </code>
      </div>
      {isStored && kind !== kindOfField(objectAt(stored, 'properties', key)) && (
        <p class="wide muted">
          What has been written is not converted. An item that no longer fits must be corrected at its next save.
        </p>
      )}
    </fieldset>
  );
}
