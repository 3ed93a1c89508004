import type { VNode } from 'preact';
import { Observable, useObservable } from '../lib/observable.ts';

const SHOWN_MS = 3500;

const message = new Observable('');
let timer: number | undefined;

/** Briefly shows a success message. Errors are shown in place instead. */
export function toast(text: string): void {
  message.set(text);
  clearTimeout(timer);
  timer = window.setTimeout(() => message.set(''), SHOWN_MS);
}

export function Toast(): VNode {
  const text = useObservable(message);
  return <div role="status">{text && <p class="toast">{text}</p>}</div>;
}
