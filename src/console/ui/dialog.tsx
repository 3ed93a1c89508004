import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { type Action, useAction } from '../lib/use-action.ts';
import { Button } from './button.tsx';
import { SaveError } from './notice.tsx';

type Props = {
  title: string;
  wide?: boolean;
  action?: Action;
  /** Stays in view above the buttons, as an error does. */
  result?: ComponentChildren;
  /** A submit button among them calls `onSubmit`, as Enter does. */
  buttons?: ComponentChildren;
  onSubmit?(): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
};

export function Dialog({ title, wide, action, result, buttons, onSubmit, onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>('.dialog-body :is(input, textarea, select, a, button)')?.focus();
    return () => void setTimeout(() => opener?.focus());
  }, []);

  function submit(event: Event): void {
    event.preventDefault();
    if (onSubmit) void action?.run(onSubmit);
  }

  return (
    <dialog ref={dialog} class={wide ? 'wide' : undefined} aria-labelledby={id} onClose={onClose}>
      <form noValidate onSubmit={submit}>
        <header>
          <h2 id={id}>{title}</h2>
          <Button icon={X} label="Close" onClick={onClose} />
        </header>
        <div class="dialog-body stack">{children}</div>
        {(action?.error || result) && (
          <div class="dialog-result">{action?.error ? <SaveError error={action.error} /> : result}</div>
        )}
        {buttons && <footer>{buttons}</footer>}
      </form>
    </dialog>
  );
}

type ConfirmDialogProps = Pick<Props, 'title' | 'onClose' | 'children'> & {
  verb: string;
  danger?: boolean;
  /** False while the dialog cannot yet say what confirming would do. */
  isReady?: boolean;
  /** The dialog closes once this has worked. */
  onConfirm(): Promise<unknown>;
  action?: Action;
};

/** A confirmation dialog, with Cancel and one action that is labelled `verb`. */
export function ConfirmDialog({
  verb,
  danger,
  isReady = true,
  onConfirm,
  action: given,
  ...rest
}: ConfirmDialogProps): VNode {
  const own = useAction();
  const action = given ?? own;
  const buttons = (
    <>
      <Button onClick={rest.onClose}>Cancel</Button>
      <Button type="submit" kind={danger ? 'danger' : 'primary'} busy={action.isBusy} disabled={!isReady}>
        {verb}
      </Button>
    </>
  );
  return <Dialog {...rest} action={action} buttons={buttons} onSubmit={() => onConfirm().then(rest.onClose)} />;
}
