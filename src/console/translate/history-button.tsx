import type { ComponentProps, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { History } from '../editor/history.tsx';
import { languageName } from '../lib/locales.ts';
import { useObservable } from '../lib/observable.ts';
import { redirect, route, withParams } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';

/** The workbench's present address, with its history open at `version`, or closed without one. */
export function historyAddress(version?: number): string {
  return withParams(location.hash.replace(/\?.*/s, ''), { ...route.value.params, version });
}

/** Opens a translation's history in a dialog, as `?version=3` in the address does too. */
export function HistoryButton({ locale, ...props }: ComponentProps<typeof History> & { locale: string }): VNode {
  const { version } = useObservable(route).params;
  const [isOpen, setOpen] = useState(false);

  function close(): void {
    setOpen(false);
    if (version) redirect(historyAddress());
  }

  return (
    <>
      <Button kind="quiet" onClick={() => setOpen(true)}>
        History
      </Button>
      {(isOpen || version) && (
        <Dialog wide title={`History of the ${languageName(locale)} translation`} onClose={close}>
          <History {...props} linked={version} />
        </Dialog>
      )}
    </>
  );
}
