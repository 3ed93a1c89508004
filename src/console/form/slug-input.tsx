import type { VNode } from 'preact';
import { useContext } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { EditorProps } from '../text/control.ts';
import { Button } from '../ui/button.tsx';
import { TitleContext } from './context.ts';
import { isOwnSlug, slugOf } from './slugs.ts';

/** The last part of an address. A space that is typed becomes a hyphen. */
export function SlugInput({ schema, value, control, onChange }: EditorProps<string> & { schema: JsonObject }): VNode {
  const made = slugOf(useContext(TitleContext));
  return (
    <div class="row nowrap">
      <input
        type="text"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        {...control}
        dir="auto"
        placeholder={isOwnSlug(schema) ? undefined : 'Made for you when you save'}
        value={value}
        onInput={({ currentTarget: input }) => {
          const cursor = input.selectionStart;
          input.value = input.value.replace(/\s/g, '-');
          input.setSelectionRange(cursor, cursor);
          onChange(input.value);
        }}
      />
      {isOwnSlug(schema) && made && made !== value && (
        <Button kind="quiet" onClick={() => onChange(made)}>
          Use the title
        </Button>
      )}
    </div>
  );
}
