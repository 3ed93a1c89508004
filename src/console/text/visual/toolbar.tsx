import { Bold, Image, Italic, Link, List, ListOrdered, type LucideIcon, Table, TextQuote, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Command, EditorState } from 'prosemirror-state';
import {
  addColumnAfter,
  addColumnBefore,
  addRowAfter,
  addRowBefore,
  deleteColumn,
  deleteRow,
  deleteTable,
  isInTable,
} from 'prosemirror-tables';
import { Button } from '../../ui/button.tsx';
import { Select, takeFocus } from '../../ui/inputs.tsx';
import { attributeOf } from '../html/tags.ts';
import * as edit from './commands.ts';

const TEXT_STYLES = [
  ['p', 'Paragraph'] as const,
  ...[1, 2, 3, 4, 5, 6].map((it) => [`h${it}`, `Heading ${it}`] as const),
];
const TABLE_COMMANDS = {
  'Add a row above': addRowBefore,
  'Add a row below': addRowAfter,
  'Add a column before': addColumnBefore,
  'Add a column after': addColumnAfter,
  'Delete the row': deleteRow,
  'Delete the column': deleteColumn,
  'Delete the table': deleteTable,
};

type Props = {
  state: EditorState;
  /** Runs a command, and gives the focus back to the text. */
  run(command: Command): void;
};

type ToolsProps = Props & { has(tag: string): boolean; onLink(): void; onImage(): void };

/** The buttons that format the text. */
export function Tools({ state, run, has, onLink, onImage }: ToolsProps): VNode {
  const tool = (label: string, icon: LucideIcon, isOn: boolean | undefined, onClick: () => void): VNode => (
    <Button small icon={icon} label={label} aria-pressed={isOn} onClick={onClick} />
  );
  const isMarked = (tags: string[]): boolean => edit.marksIn(state, tags).length > 0;
  return (
    <>
      <Select
        label="Text style"
        value={edit.textStyle(state)}
        options={TEXT_STYLES}
        onChange={(tag) => run(edit.setTextStyle(tag))}
      />
      <span class="divider" />
      {tool('Bold', Bold, isMarked(edit.BOLD), () => run(edit.toggleStyle(edit.BOLD)))}
      {tool('Italic', Italic, isMarked(edit.ITALIC), () => run(edit.toggleStyle(edit.ITALIC)))}
      {tool('Link', Link, isMarked(['a']), onLink)}
      <span class="divider" />
      {tool('Bulleted list', List, edit.isInList(state, 'ul'), () => run(edit.toggleList('ul')))}
      {tool('Numbered list', ListOrdered, edit.isInList(state, 'ol'), () => run(edit.toggleList('ol')))}
      {tool('Quote', TextQuote, edit.isInQuote(state), () => run(edit.toggleQuote))}
      <span class="divider" />
      {has('img') && tool('Image', Image, undefined, onImage)}
      {isInTable(state) ? (
        <Select
          label="Change the table"
          none="Table"
          value=""
          options={Object.keys(TABLE_COMMANDS).map((name) => [name, name])}
          onChange={(name) => run(TABLE_COMMANDS[name as keyof typeof TABLE_COMMANDS])}
        />
      ) : (
        has('table') && tool('Table', Table, undefined, () => run(edit.insertTable))
      )}
    </>
  );
}

type LinkBarProps = Pick<Props, 'run'> & { address: string; onChange(address: string): void; onChoose(): void };

export function LinkBar({ address, run, onChange, onChoose }: LinkBarProps): VNode {
  const apply = (): void => run(edit.setLink(address.trim().replace(/^www\./, 'https://www.')));
  return (
    <div class="toolbar context">
      <input
        ref={takeFocus}
        aria-label="Link address"
        placeholder="https://… or empty for no link"
        value={address}
        onInput={(event) => onChange(event.currentTarget.value)}
        onKeyDown={(event) => onBarKey(event, apply, run)}
      />
      <Button small kind="quiet" onClick={onChoose}>
        Link to content…
      </Button>
      <Button small onClick={apply}>
        Apply
      </Button>
      <Button small icon={X} label="Cancel" onClick={() => run(() => false)} />
    </div>
  );
}

type ImageBarProps = Props & { apply(command: Command): void; onLink(): void };

/** Shown while an image is selected. What is typed applies at once, so leaving the input loses nothing. */
export function ImageBar({ state, run, apply, onLink }: ImageBarProps): VNode | null {
  const id = useId();
  const tag: string | undefined = edit.selectedImage(state)?.attrs.source;
  if (!tag) return null;
  return (
    <div class="toolbar context while-focused">
      <label class="label" for={id}>
        Alt text
      </label>
      <input
        id={id}
        dir="auto"
        placeholder="Describe the image for those who cannot see it"
        value={attributeOf(tag, 'alt') ?? ''}
        onInput={(event) => apply(edit.setAltText(event.currentTarget.value))}
        onKeyDown={(event) => onBarKey(event, () => run(edit.leaveImage), run)}
      />
      <Button small icon={Link} label="Link the image" onClick={onLink} />
      <Button small onClick={() => run(edit.leaveImage)}>
        Done
      </Button>
    </div>
  );
}

function onBarKey(event: KeyboardEvent, onEnter: () => void, run: Props['run']): void {
  if (event.isComposing || (event.key !== 'Enter' && event.key !== 'Escape')) return;
  event.preventDefault();
  if (event.key === 'Enter') onEnter();
  else run(() => false);
}
