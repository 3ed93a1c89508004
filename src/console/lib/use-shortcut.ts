import { useLayoutEffect } from 'preact/hooks';

export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.platform) ? '⌘' : 'Ctrl';

/** Binds Ctrl or ⌘ plus a key on the whole page, unless a dialog is open. It overrides the editors' own bindings. */
export function useShortcut(key: string, act: () => void): void {
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const isModified = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
      // With Caps Lock on, a letter comes as a capital.
      if (!isModified || event.key.toLowerCase() !== key.toLowerCase()) return;
      if (document.querySelector('dialog[open]')) return;
      event.preventDefault();
      event.stopPropagation();
      if (!event.repeat) act();
    }
    addEventListener('keydown', onKey, true);
    return () => removeEventListener('keydown', onKey, true);
  });
}
