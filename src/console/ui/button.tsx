import type { LucideIcon } from 'lucide-preact';
import type { ButtonHTMLAttributes, VNode } from 'preact';

type Props = ButtonHTMLAttributes<HTMLButtonElement> & {
  kind?: 'primary' | 'quiet' | 'danger';
  icon?: LucideIcon;
  /** The name of a button that shows only its icon. */
  label?: string;
  small?: boolean;
  /** Unlike `disabled`, it keeps the keyboard's focus. */
  busy?: boolean;
};

export function Button({ kind, icon: Icon, label, small, busy, children, ...rest }: Props): VNode {
  const classes = ['button', kind ?? (label && 'quiet'), small && 'small', label && 'icon-only'];
  return (
    <button
      type="button"
      class={classes.filter(Boolean).join(' ')}
      aria-label={label}
      title={label}
      aria-busy={busy}
      {...rest}
    >
      {Icon && <Icon size={small ? 14 : 16} />}
      {children}
    </button>
  );
}

/** A button that asks for files. */
export function FileButton(props: Props & { accept?: string; onFiles(files: File[]): void }): VNode {
  const { accept = '', onFiles, ...rest } = props;
  function choose(): void {
    const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true, accept });
    input.addEventListener('change', () => onFiles([...(input.files ?? [])]));
    input.click();
  }
  return <Button {...rest} onClick={choose} />;
}
