import { Trash2 } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useContext, useEffect, useId, useMemo, useRef, useState } from 'preact/hooks';
import { formatPath, isObject, type JsonObject, type JsonValue, type Path, valueAt } from '../../shared/json.ts';
import { keysOf, objectAt, withValue } from '../lib/json.ts';
import { inLanguage } from '../lib/locales.ts';
import { capitalize } from '../lib/wording.ts';
import { Button } from '../ui/button.tsx';
import { ItemTools } from '../ui/item-tools.tsx';
import { AddButton, AddVariant, NewProperty } from './adders.tsx';
import { type FormSettings, SettingsContext, TitleContext } from './context.ts';
import { blankFor, emptyLike } from './defaults.ts';
import { Input, ReadOnlyValue } from './input.tsx';
import { AddRelation } from './relation-input.tsx';
import {
  bestFit,
  childSchema,
  isRequired,
  kindOf,
  labelOf,
  relatedType,
  resolve,
  tagOf,
  variantsOf,
} from './schema.ts';

type FormProps = FormSettings & {
  value: JsonObject;
  /** The value's path within the request body, which the paths of `problems` are relative to. */
  path?: Path;
  onChange(value: JsonObject): void;
};

/** A form for an object. It changes nothing but the value at the input that was edited. */
export function Form({ value, path = [], onChange, ...settings }: FormProps): VNode {
  const schema = resolve(settings.schema, settings.schema, value);
  const shared = useMemo(() => settings, [JSON.stringify(settings)]);
  return (
    <SettingsContext.Provider value={shared}>
      <TitleContext.Provider value={value.title}>
        <div class="stack">
          <Properties schema={schema} value={value} path={path} onChange={(next) => onChange(objectAt(next))} />
        </div>
      </TitleContext.Provider>
    </SettingsContext.Provider>
  );
}

type Props = {
  schema: JsonObject;
  value: JsonValue | undefined;
  path: Path;
  onChange(value: JsonValue | undefined): void;
};
type FieldProps = Props & {
  required?: boolean;
  tools?: ComponentChildren;
  /** Its parent object does not exist yet either. */
  isParentAbsent?: boolean;
  /** It was just added, and takes the focus. */
  isNew?: boolean;
};

/**
 * Focuses the first input in a field. If that is still loading it waits for it, unless the user moves the focus first.
 * Returns a function that ends the wait.
 */
function focusFirstInput(field: Element): () => void {
  const focused = document.activeElement;
  const observer = new MutationObserver(attempt);
  function attempt(): void {
    const first = field.querySelector<HTMLElement>(
      '.loading, :is(input, textarea, select, [contenteditable="true"]):not(.toolbar *)',
    );
    if (first?.matches('.loading')) return;
    observer.disconnect();
    if (document.activeElement === focused || document.activeElement === document.body) first?.focus();
  }
  observer.observe(field, { childList: true, subtree: true });
  attempt();
  return () => observer.disconnect();
}

function Field({ schema: given, required, tools, isParentAbsent, isNew, ...props }: FieldProps): VNode {
  const { schema: root, problems = [], locale, isContent, readOnly } = useContext(SettingsContext);
  const { value, path } = props;
  const id = useId();
  useEffect(() => {
    const field = isNew ? document.getElementById(`${id}-label`)?.closest('.field') : undefined;
    return field ? focusFirstInput(field) : undefined;
  }, []);
  // A schema may refer to itself, so absent objects unfold one level at a time.
  const [isFolded, setFolded] = useState(isParentAbsent);
  const schema = resolve(given, root, value);
  // A value with no schema keeps its input while it is emptied, or typed as JSON.
  const name = path.at(-1) ?? '';
  const fitting = kindOf(schema, value, name);
  const last = useRef(fitting);
  if (value !== undefined && last.current !== 'json') last.current = fitting;
  const kind = value === undefined && fitting !== 'json' ? fitting : last.current;
  const isGroup = kind === 'object' || kind === 'array';
  const place = formatPath(path);
  const isHere = (at: string): boolean =>
    at === place || (!isGroup && (at.startsWith(`${place}/`) || at.startsWith(`${place}[`)));
  const errors = problems.filter((problem) => isHere(problem.path));
  const control = {
    id,
    'aria-labelledby': `${id}-label`,
    'aria-describedby': `${id}-notes`,
    'aria-invalid': errors.length > 0 || undefined,
    'aria-required': required || undefined,
    ...inLanguage(locale),
  };
  const head = (
    <div class="field-head">
      <label id={`${id}-label`} class="label" for={id}>
        {labelOf(schema, name)}
      </label>
      {required && !readOnly && <span class="muted">Required</span>}
      {tools && !readOnly && <div class="row tight">{tools}</div>}
    </div>
  );
  const notes = (
    <div id={`${id}-notes`} class="notes">
      {errors.map(({ message }) => (
        <p key={message} class="error">
          {capitalize(message)}
        </p>
      ))}
      {typeof schema.description === 'string' && <p class="muted">{schema.description}</p>}
    </div>
  );
  if (isGroup) {
    return (
      <fieldset class={typeof name === 'number' ? 'field block' : 'field'} aria-labelledby={`${id}-label`}>
        {head}
        {notes}
        <div class="group stack">
          {isFolded && kind === 'object' && value === undefined ? (
            <AddButton onClick={() => setFolded(false)}>Fill in</AddButton>
          ) : (
            <MemoizedGroup {...props} schema={schema} as={kind === 'object' ? Properties : Items} />
          )}
        </div>
      </fieldset>
    );
  }
  const input = { ...props, kind, schema, control, isContent, name, label: labelOf(schema, name) };
  return (
    <div class={kind === 'boolean' && !readOnly ? 'field check' : 'field'}>
      {head}
      {readOnly ? <ReadOnlyValue {...input} /> : <Input {...input} />}
      {notes}
    </div>
  );
}

/** Renders a group again only when its own value changes, which keeps typing quick in a large form. */
function MemoizedGroup({ as: View, onChange, ...props }: Props & { as(props: Props): VNode }): VNode {
  const latest = useRef(onChange);
  latest.current = onChange;
  return useMemo(
    () => <View {...props} onChange={(next) => latest.current(next)} />,
    [View, props.value, JSON.stringify([props.schema, props.path])],
  );
}

function Properties({ schema, value, path, onChange }: Props): VNode {
  const { schema: root, isContent, readOnly } = useContext(SettingsContext);
  const object = isObject(value) ? value : {};
  const declared = objectAt(schema, 'properties');
  const isReservedField = (key: string): boolean => path.length === 0 && key.startsWith('_');
  // The constant that names a block's kind leaves nothing to choose.
  const isSettled = (key: string): boolean =>
    object[key] !== undefined && tagOf(childSchema(schema, key)) === object[key];
  const keys = keysOf(declared, object).filter(
    (key) => !isReservedField(key) && !isSettled(key) && !(readOnly && !Object.hasOwn(object, key)),
  );
  const isOpen =
    isObject(schema.additionalProperties) || (isContent && schema.additionalProperties !== false && path.length === 0);

  function change(key: string, next: JsonValue | undefined): void {
    const changed = withValue(object, [key], next);
    onChange(Object.keys(changed).length > 0 ? changed : undefined);
  }

  return (
    <>
      {keys.map((key) => {
        const child = childSchema(schema, key);
        const isDeclared = Object.hasOwn(declared, key);
        return (
          <Field
            key={key}
            schema={child}
            value={valueAt(object, [key])}
            path={[...path, key]}
            required={isRequired(schema, key)}
            isParentAbsent={value === undefined}
            tools={
              !isDeclared && (
                <Button small icon={Trash2} label={`Remove ${key}`} onClick={() => change(key, undefined)} />
              )
            }
            // Emptying a declared property removes it. An undeclared one is kept blank, or its input would disappear.
            onChange={(next) => change(key, next ?? (isDeclared || next === null ? next : emptyLike(object[key])))}
          />
        );
      })}
      {isOpen && !readOnly && (
        <NewProperty
          isFree={(key) => !keys.includes(key) && !isSettled(key) && !isReservedField(key)}
          onAdd={(key) => change(key, blankFor(childSchema(schema, key), root))}
        />
      )}
    </>
  );
}

function Items({ schema, value, path, onChange }: Props): VNode {
  const { schema: root, readOnly } = useContext(SettingsContext);
  const items = Array.isArray(value) ? value : [];
  // An item's inputs have state of their own, which has to move with it.
  const keys = useRef<number[]>([]).current;
  while (keys.length < items.length) keys.push(Math.random());
  // An empty block may fit several kinds, so each item stays the kind that it was last seen as.
  const kinds = useRef(new Map<number | undefined, number>()).current;
  const added = useRef<number | undefined>(undefined);
  const variantsAt = (index: number): JsonObject[] => variantsOf(childSchema(schema, index), root);

  function schemaOf(index: number): JsonObject {
    const variants = variantsAt(index);
    const known = variants[kinds.get(keys[index]) ?? -1];
    const fit = bestFit(known ? [known, ...variants] : variants, items[index]);
    if (fit) kinds.set(keys[index], variants.indexOf(fit));
    return fit ?? childSchema(schema, index);
  }

  function append(item: JsonValue, kind?: number): void {
    added.current = Math.random();
    keys[items.length] = added.current;
    if (kind !== undefined) kinds.set(added.current, kind);
    onChange([...items, item]);
  }

  function move(from: number, to: number): void {
    keys.splice(to, 0, ...keys.splice(from, 1));
    onChange(items.toSpliced(from, 1).toSpliced(to, 0, items[from] ?? null));
  }

  function remove(index: number): void {
    keys.splice(index, 1);
    onChange(items.toSpliced(index, 1));
  }

  function addBlank(item: JsonObject): void {
    const [model] = items;
    // With no schema to go by, a new item has the fields of the first.
    const like = isObject(model)
      ? Object.fromEntries(Object.entries(model).map(([key, it]) => [key, emptyLike(it)]))
      : emptyLike(model ?? '');
    append(Object.keys(item).length > 0 ? blankFor(item, root) : like);
  }

  function adder(): VNode {
    const variants = variantsAt(items.length);
    const item = resolve(childSchema(schema, items.length), root, undefined);
    if (variants.length > 1)
      return <AddVariant variants={variants} onAdd={(variant, kind) => append(blankFor(variant, root), kind)} />;
    if (kindOf(item, undefined) === 'relation') return <AddRelation type={relatedType(item)} onAdd={append} />;
    return <AddButton onClick={() => addBlank(item)}>Add an item</AddButton>;
  }

  return (
    <>
      {items.map((item, index) => (
        <Field
          key={keys[index]}
          schema={schemaOf(index)}
          value={item}
          path={[...path, index]}
          onChange={(next) => onChange(items.with(index, next === undefined ? emptyLike(item) : next))}
          isNew={keys[index] === added.current}
          tools={
            <ItemTools
              name={`item ${index + 1}`}
              index={index}
              count={items.length}
              onMove={(to) => move(index, to)}
              onRemove={() => remove(index)}
            />
          }
        />
      ))}
      {!readOnly && adder()}
    </>
  );
}
