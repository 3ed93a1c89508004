import { useEffect, useState } from 'preact/hooks';
import type { Action } from '../lib/use-action.ts';
import { useShortcut } from '../lib/use-shortcut.ts';
import type { Draft } from './use-draft.ts';

/**
 * Binds `save` to Ctrl+S, and returns the same handler for a button. A save requested while `action` is running is made
 * once that has succeeded.
 */
export function useSave(draft: Draft, action: Action, save: () => void): () => void {
  const [isWaiting, setWaiting] = useState(false);
  useEffect(() => {
    if (!isWaiting || action.isBusy) return;
    setWaiting(false);
    if (draft.isDirty && !action.error) save();
  });
  const ask = (): void => (action.isBusy ? setWaiting(true) : save());
  useShortcut('s', ask);
  return ask;
}
