import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { problemsOf } from '../api/client.ts';
import { useAction } from '../lib/use-action.ts';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Form } from './form.tsx';

type Props = {
  title: string;
  verb: string;
  /** Pass a function if the fields depend on the current value. */
  schema: JsonObject | ((value: JsonObject) => JsonObject);
  initial?: JsonObject;
  onSave(value: JsonObject): Promise<unknown>;
  onClose(): void;
  children?: ComponentChildren;
};

/** A dialog with a form for `schema`. Only the properties that the schema declares are saved. */
export function FormDialog({ schema: given, initial = {}, onSave, children, ...rest }: Props): VNode {
  const [value, setValue] = useState(initial);
  const action = useAction();
  const schema = typeof given === 'function' ? given(value) : given;
  const shown = Object.fromEntries(
    Object.entries(value).filter(([key]) => Object.hasOwn(schema.properties as object, key)),
  );
  return (
    <ConfirmDialog {...rest} action={action} onConfirm={() => onSave(shown)}>
      {children}
      <Form schema={schema} value={shown} problems={problemsOf(action.error)} onChange={setValue} />
    </ConfirmDialog>
  );
}
