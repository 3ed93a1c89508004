import { Search } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 200;

type Props = { label: string; value: string | undefined; onChange(value: string): void };

/** Reports what was typed once the typing pauses. */
export function SearchBox({ label, value = '', onChange }: Props): VNode {
  const [text, setText] = useState(value);
  const report = useRef(onChange);
  report.current = onChange;
  useEffect(() => setText((typed) => (typed.trim() === value ? typed : value)), [value]);
  useEffect(() => {
    if (text.trim() === value) return;
    const timer = setTimeout(() => report.current(text.trim()), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <div class="search">
      <Search size={16} />
      <input
        type="search"
        dir="auto"
        aria-label={label}
        placeholder={label}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
    </div>
  );
}

/** A compact select with no visible label. `none` names the choice of nothing. */
export function Select(props: Props & { none?: string; options: (readonly [value: string, label: string])[] }): VNode {
  const { label, value = '', none, options, onChange } = props;
  return (
    <select class="compact" aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {none && <option value="">{none}</option>}
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

/** A `ref` that focuses an input when it appears. */
export function takeFocus(input: HTMLInputElement | null): void {
  input?.focus();
}
