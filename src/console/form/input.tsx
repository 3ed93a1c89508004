import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isObject, type JsonObject, type JsonValue } from '../../shared/json.ts';
import { isEqual, objectAt } from '../lib/json.ts';
import type { Control } from '../text/control.ts';
import { JsonInput } from '../text/json-input.tsx';
import { TextEditor } from '../text/text-editor.tsx';
import { TextView } from '../text/text-view.tsx';
import { DateTimeInput } from './date-input.tsx';
import { DATE, INSTANT, toLocalTime } from './dates.ts';
import { LocaleInput, LocalesInput } from './locale-input.tsx';
import { RelatedLink, RelationInput } from './relation-input.tsx';
import { choicesOf, type InputKind, relatedType } from './schema.ts';
import { SlugInput } from './slug-input.tsx';
import { TokenInput } from './token-input.tsx';

type Props = {
  kind: InputKind;
  label: string;
  /** The value's key or index. */
  name: string | number;
  schema: JsonObject;
  value: JsonValue | undefined;
  control: Control;
  isContent: boolean | undefined;
  /** An emptied input gives `undefined`. */
  onChange(value: JsonValue | undefined): void;
};

const TEXT_FORMATS: (JsonValue | undefined)[] = [undefined, 'text', 'html', 'markdown', 'mdx', 'icu'];

/** The input for one value that is not taken apart into fields. */
export function Input(props: Props): VNode {
  const { kind, label, schema, value, control, onChange } = props;
  const { lang: _lang, dir: _dir, ...plain } = control;
  switch (kind) {
    case 'choice':
      return <ChoiceInput {...props} control={plain} />;
    case 'number':
      return <NumberInput {...props} control={plain} />;
    case 'text':
      return <StringInput {...props} />;
    case 'boolean':
      return (
        <input
          type="checkbox"
          {...plain}
          checked={(value ?? schema.default) === true}
          onChange={(event) => onChange(event.currentTarget.checked)}
        />
      );
    case 'locales':
      return (
        <LocalesInput
          control={plain}
          value={Array.isArray(value) ? value.map(String) : []}
          onChange={(next) => onChange(next.length > 0 ? next : undefined)}
        />
      );
    case 'tags':
      return <TagsInput {...props} />;
    case 'relation':
      return <RelationInput label={label} type={relatedType(schema)} value={objectAt(value)} onChange={onChange} />;
    default:
      return <JsonInput label={label} value={value} onChange={onChange} />;
  }
}

/** A value for someone who may not change it. */
export function ReadOnlyValue({ kind, schema, value, control }: Props): VNode {
  if (kind === 'relation' && isObject(value)) return <RelatedLink value={value} />;
  if (kind === 'tags' && Array.isArray(value)) return <TextView value={value.join(', ')} format="text" />;
  if (kind === 'boolean') return <TextView value={value ? 'Yes' : 'No'} />;
  return <TextView value={value} format={schema.format} locale={control.lang} />;
}

function TagsInput({ schema, value, control, onChange }: Props): VNode {
  const allowed = choicesOf(objectAt(schema, 'items'))?.map((choice) => String(choice.value));
  return (
    <TokenInput
      control={control}
      value={Array.isArray(value) ? value.map(String) : []}
      placeholder="Type one and press Enter"
      suggestions={allowed?.map((tag) => <option key={tag} value={tag} />)}
      parse={allowed && ((entry) => allowed.find((tag) => tag.toLowerCase() === entry.toLowerCase()))}
      refusal={`Choose from: ${allowed?.join(', ')}`}
      onChange={(next) => onChange(next.length > 0 ? next : undefined)}
    />
  );
}

function StringInput({ schema, name, value, control, isContent, onChange }: Props): VNode {
  const change = (next: JsonValue): void => onChange(next === '' ? undefined : next);
  const text = typeof value === 'string' ? value : '';
  // A date that no schema declares is known by its looks, once, so that the input does not switch mid-typing.
  const [looks] = useState(INSTANT.test(text) ? 'date-time' : DATE.test(text) ? 'date' : undefined);
  const format = schema.format ?? (isContent && !schema.type ? looks : undefined);
  const { lang: _lang, dir: _dir, ...plain } = control;
  if (format === 'date-time' && (!text || toLocalTime(text)))
    return <DateTimeInput control={plain} value={text} onChange={change} />;
  if (format === 'slug') return <SlugInput schema={schema} control={control} value={text} onChange={change} />;
  if (format === 'locale') return <LocaleInput control={control} value={text} onChange={change} />;
  if (
    (isContent && TEXT_FORMATS.includes(format)) ||
    typeof (value ?? '') !== 'string' ||
    text.includes('\n') ||
    schema.format === 'text'
  )
    return <TextEditor control={control} format={schema.format} name={name} value={value ?? ''} onChange={change} />;
  const common = {
    ...control,
    dir: 'auto' as const,
    value: text,
    onInput: (event: Event) => change((event.currentTarget as HTMLInputElement).value),
  };
  if (schema.writeOnly) return <input type="password" autocomplete="new-password" {...common} />;
  if (format === 'date' && (!text || DATE.test(text))) return <input type="date" max="9999-12-31" {...common} />;
  return (
    <input
      type="text"
      autocomplete="off"
      placeholder={typeof schema.default === 'string' ? schema.default : undefined}
      {...common}
    />
  );
}

function NumberInput({ schema, value, control, onChange }: Props): VNode {
  // Keep the text as typed, so that a partial number such as "1.0" or "-" is not rewritten mid-typing.
  const [typed, setTyped] = useState('');
  const parse = (text: string): number | undefined => (text === '' ? undefined : Number(text));
  const number = typeof value === 'number' ? value : undefined;
  return (
    <input
      type="number"
      step={schema.type === 'integer' ? 1 : 'any'}
      {...control}
      value={parse(typed) === number ? typed : (number ?? '')}
      onInput={({ currentTarget }) => {
        setTyped(currentTarget.value);
        onChange(parse(currentTarget.value));
      }}
    />
  );
}

function ChoiceInput({ schema, value, control, onChange }: Props): VNode {
  const listed = choicesOf(schema) ?? [];
  const isListed = value === undefined || listed.some((choice) => isEqual(choice.value, value));
  const choices = isListed
    ? listed
    : [...listed, { value, label: typeof value === 'string' ? value : JSON.stringify(value) }];
  return (
    <select
      {...control}
      value={choices.findIndex((choice) => isEqual(choice.value, value))}
      onChange={(event) => onChange(choices[Number(event.currentTarget.value)]?.value)}
    >
      <option value={-1}>{control['aria-required'] ? 'Choose…' : 'Not set'}</option>
      {choices.map(({ label }, index) => (
        <option key={label} value={index}>
          {label}
        </option>
      ))}
    </select>
  );
}
