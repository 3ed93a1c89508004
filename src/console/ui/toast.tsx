import type { VNode } from 'preact';
import { Observable, useObservable } from '../lib/observable.ts';

const SHOWN_MS = 3500;
const SHOWN_WITH_ACTION_MS = 12_000;

type ToastAction = { label: string; run(): Promise<unknown> };

const message = new Observable<{ text: string; action?: ToastAction } | undefined>(undefined);
let timer: number | undefined;

/** Briefly shows a success message, perhaps with a button such as Undo. Errors are shown in place instead. */
export function toast(text: string, action?: ToastAction): void {
  show(text, action ? SHOWN_WITH_ACTION_MS : SHOWN_MS, action);
}

function show(text: string, forMs: number, action?: ToastAction): void {
  message.set({ text, action });
  clearTimeout(timer);
  timer = window.setTimeout(() => message.set(undefined), forMs);
}

function act({ run }: ToastAction): void {
  message.set(undefined);
  // The page that offered the action may be gone, so its error has no other place.
  run().catch((error: Error) => show(error.message, SHOWN_WITH_ACTION_MS));
}

export function Toast(): VNode {
  const { text, action } = useObservable(message) ?? {};
  return (
    <div role="status">
      {text && (
        <p class="toast">
          {text}
          {action && (
            <button type="button" onClick={() => act(action)}>
              {action.label}
            </button>
          )}
        </p>
      )}
    </div>
  );
}
