import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';

type Props = {
  checked: boolean;
  disabled?: boolean;
  /** Draws it as a switch, for a setting that is on or off. */
  isSwitch?: boolean;
  hint?: ComponentChildren;
  onChange(checked: boolean): void;
  children: ComponentChildren;
};

export function Checkbox({ checked, disabled, isSwitch, hint, onChange, children }: Props): VNode {
  const id = useId();
  return (
    <div class="field check">
      <label for={id} class={isSwitch ? 'label' : undefined}>
        {children}
      </label>
      <input
        id={id}
        type="checkbox"
        {...(isSwitch && { role: 'switch' })}
        checked={checked}
        disabled={disabled}
        aria-describedby={hint ? `${id}-hint` : undefined}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {hint && (
        <div id={`${id}-hint`} class="notes muted">
          {hint}
        </div>
      )}
    </div>
  );
}
