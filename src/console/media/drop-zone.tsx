import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

type Props = {
  /** Absent for someone who may not upload. */
  onFiles?(files: File[]): void;
  /** Takes files that are pasted anywhere, not only while the focus is within it. */
  ownsPaste?: boolean;
  children: ComponentChildren;
};

/** Takes the files that are dropped on its children, or pasted. */
export function DropZone({ onFiles, ownsPaste, children }: Props): VNode {
  const zone = useRef<HTMLDivElement>(null);
  const [isOver, setOver] = useState(false);

  useEffect(() => {
    const element = zone.current;
    if (!onFiles || !element) return;
    const listeners = new AbortController();
    const options = { signal: listeners.signal };
    function take(event: Event, data: DataTransfer | null): void {
      setOver(false);
      if (event.defaultPrevented || !data?.files.length) return;
      event.preventDefault();
      onFiles?.([...data.files]);
    }
    function hover(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(true);
    }
    element.addEventListener('dragover', hover, options);
    element.addEventListener('dragleave', () => setOver(false), options);
    element.addEventListener('drop', (event) => take(event, event.dataTransfer), options);
    (ownsPaste ? document.body : element).addEventListener('paste', (it) => take(it, it.clipboardData), options);
    return () => listeners.abort();
  });

  return (
    <div ref={zone} class={isOver ? 'stack drop-zone over' : 'stack drop-zone'}>
      {children}
    </div>
  );
}
