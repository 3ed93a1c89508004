import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EditorProps } from '../text/control.ts';
import { Button } from '../ui/button.tsx';

type Props = EditorProps<string[]> & {
  placeholder: string;
  /** The `<option>`s to suggest. */
  suggestions?: ComponentChildren;
  /** The token for a typed entry. For `undefined` the entry stays in the input, and `refusal` is shown. */
  parse?(entry: string): string | undefined;
  refusal?: string;
  nameOf?(token: string): string;
};

/** A list of short texts, such as tags. Enter or leaving the input adds what is typed, split at commas. */
export function TokenInput(props: Props): VNode {
  const { control, onChange, placeholder, suggestions, refusal, parse = (it) => it, nameOf = (it) => it } = props;
  const [text, setText] = useState('');
  // A tag that needs no parsing is added to the value while it is being typed, so that a save by keyboard includes it.
  const [pending, setPending] = useState<string>();
  const value = pending !== undefined && props.value.at(-1) === pending ? props.value.slice(0, -1) : props.value;
  const [isRefused, setRefused] = useState(false);
  const list = `${control.id}-suggestions`;

  function add(typed: string): void {
    const entries = typed.split(/[,;]/).flatMap((entry) => entry.trim() || []);
    const unknown = entries.filter((entry) => !parse(entry));
    const added = new Set(entries.flatMap((entry) => parse(entry) ?? []).filter((token) => !value.includes(token)));
    if (added.size > 0) onChange([...value, ...added]);
    setPending(undefined);
    setText(unknown.join(','));
    setRefused(unknown.length > 0);
  }

  function type(typed: string): void {
    setText(typed);
    if (props.parse) return;
    const tag = value.includes(typed.trim()) ? '' : typed.trim();
    setPending(tag || undefined);
    onChange(tag ? [...value, tag] : value);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.isComposing || !text || !['Enter', ','].includes(event.key)) return;
    event.preventDefault();
    add(text);
  }

  return (
    <>
      <div class="editor tokens">
        {value.map((token, index) => (
          <span key={`${index} ${token}`} class="token">
            <bdi>{nameOf(token)}</bdi> {nameOf(token) !== token && <span class="muted">{token}</span>}
            <Button
              small
              icon={X}
              label={`Remove ${nameOf(token)}`}
              onClick={() => onChange(props.value.toSpliced(index, 1))}
            />
          </span>
        ))}
        <input
          {...control}
          list={suggestions ? list : undefined}
          autocomplete="off"
          placeholder={value.length > 0 ? 'Add…' : placeholder}
          value={text}
          onKeyDown={onKeyDown}
          onBlur={() => add(text)}
          onInput={(event) => {
            const isPicked = !(event instanceof InputEvent) || event.inputType === 'insertReplacementText';
            (isPicked || (/[,;]/.test(event.currentTarget.value) && !props.parse) ? add : type)(
              event.currentTarget.value,
            );
          }}
        />
      </div>
      {suggestions && <datalist id={list}>{suggestions}</datalist>}
      {isRefused && (
        <p class="error" role="alert">
          {refusal}
        </p>
      )}
    </>
  );
}
