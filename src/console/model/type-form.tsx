import type { VNode } from 'preact';
import type { JsonObject } from '../../shared/json.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Form } from '../form/form.tsx';
import { FieldList, type PartProps } from './field-list.tsx';
import { keyFor } from './fields.ts';
import { Switches } from './switches.tsx';

const PREFIX = 'custom:';
const ABOUT = {
  properties: {
    title: { type: 'string', title: 'Name', required: true, description: 'Of one item, such as Article or Author.' },
    description: { type: 'string' },
  },
};

/** A type's definition as a form. It leaves alone whatever it has no input for. */
export function TypeForm(props: PartProps): VNode {
  const { value, stored, onChange } = props;
  const workspace = useWorkspace();
  const taken = workspace.definitions.flatMap(({ _qname }) =>
    _qname.startsWith(PREFIX) ? _qname.slice(PREFIX.length) : [],
  );
  const qnameFor = (name: unknown): string => PREFIX + keyFor(String(name ?? ''), taken, 'type');

  function change({ title, description }: JsonObject): void {
    // The QName of a new type follows its name, unless it was written in the JSON.
    const follows = !stored && (!value._qname || value._qname === qnameFor(value.title));
    onChange({ ...value, title, description, ...(follows && { _qname: qnameFor(title) }) });
  }

  return (
    <div class="columns">
      <div class="stack">
        <div class="card">
          <Form schema={ABOUT} value={{ title: value.title, description: value.description }} onChange={change} />
        </div>
        <FieldList {...props} />
      </div>
      <div class="stack rail">
        <Switches {...props} />
      </div>
    </div>
  );
}
