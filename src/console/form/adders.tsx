import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import { Button } from '../ui/button.tsx';
import { takeFocus } from '../ui/inputs.tsx';
import { KIND_NAME } from './schema.ts';

export function AddButton(props: { onClick(): void; children: string }): VNode {
  return (
    <div>
      <Button small kind="quiet" icon={Plus} {...props} />
    </div>
  );
}

type VariantProps = { variants: JsonObject[]; onAdd(variant: JsonObject, index: number): void };

/** A button for each kind of item that a list can have. */
export function AddVariant({ variants, onAdd }: VariantProps): VNode {
  return (
    <div class="row tight">
      {variants.map((variant, index) => {
        const { [KIND_NAME]: title, type = 'an item' } = variant;
        const name = String(title ?? (type === 'string' ? 'text' : type));
        return (
          <AddButton key={index} onClick={() => onAdd(variant, index)}>
            {`Add ${name.replace(/^\p{Lu}(?!\p{Lu})/u, (initial) => initial.toLowerCase())}`}
          </AddButton>
        );
      })}
    </div>
  );
}

export function NewProperty({ isFree, onAdd }: { isFree(key: string): boolean; onAdd(key: string): void }): VNode {
  const [name, setName] = useState<string>();
  if (name === undefined) return <AddButton onClick={() => setName('')}>Add a field</AddButton>;
  const key = name.trim();
  function add(event: Event): void {
    event.preventDefault();
    if (key && !isFree(key)) return;
    if (key) onAdd(key);
    setName(undefined);
  }
  return (
    <div class="row nowrap">
      <input
        ref={takeFocus}
        aria-label="Name of the new field"
        placeholder="Name"
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && add(event)}
      />
      <Button disabled={!isFree(key)} onClick={add}>
        Add
      </Button>
    </div>
  );
}
