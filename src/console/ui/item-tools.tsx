import { ArrowDown, ArrowUp, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { Button } from './button.tsx';

type Props = { name: string; index: number; count: number; onMove(to: number): void; onRemove(): void };

/** The buttons that move or remove one of `count` items. */
export function ItemTools({ name, index, count, onMove, onRemove }: Props): VNode {
  return (
    <>
      <Button small icon={ArrowUp} label={`Move ${name} up`} disabled={index === 0} onClick={() => onMove(index - 1)} />
      <Button
        small
        icon={ArrowDown}
        label={`Move ${name} down`}
        disabled={index === count - 1}
        onClick={() => onMove(index + 1)}
      />
      <Button small icon={Trash2} label={`Remove ${name}`} onClick={onRemove} />
    </>
  );
}
