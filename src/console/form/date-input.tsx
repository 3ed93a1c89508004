import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { EditorProps } from '../text/control.ts';
import { fromLocalTime, toLocalTime } from './dates.ts';

/** Picks an instant in the user's time zone, and stores it in UTC. */
export function DateTimeInput({ value, control, onChange }: EditorProps<string>): VNode {
  // The typed text is kept as it is. While 2024 is being typed the year is "0002", which would not convert back
  // exactly.
  const [typed, setTyped] = useState('');
  return (
    <div class="row">
      <input
        type="datetime-local"
        max="9999-12-31T23:59"
        {...control}
        value={fromLocalTime(typed) === value ? typed : toLocalTime(value)}
        onInput={({ currentTarget }) => {
          setTyped(currentTarget.value);
          onChange(fromLocalTime(currentTarget.value));
        }}
      />
      <span class="muted">{new Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll('_', ' ')}</span>
    </div>
  );
}
