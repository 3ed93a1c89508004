import 'prosemirror-view/style/prosemirror.css';
import { Bold, CodeXml, Heading, Italic, Link, List, ListOrdered } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Node } from 'prosemirror-model';
import { type Command, EditorState } from 'prosemirror-state';
import { EditorView } from 'prosemirror-view';
import { Button } from '../../ui/button.tsx';
import { takeFocus } from '../../ui/inputs.tsx';
import type { EditorProps } from '../control.ts';
import { TextArea } from '../text-area.tsx';
import {
  BOLD,
  ITALIC,
  isHeading,
  isInList,
  linkAddress,
  marksIn,
  plugins,
  setLink,
  toggleHeading,
  toggleList,
  toggleStyle,
} from './commands.ts';
import { readHtml, writeHtml } from './convert.ts';

/** Edits HTML visually when that loses no markup, and otherwise as source. */
export function HtmlEditor(props: EditorProps<string>): VNode {
  const [wantsSource, setWantsSource] = useState(false);
  // `opened` changes only when the value comes from elsewhere, so the editor's own output is not parsed again.
  const seen = useRef({ value: props.value, opened: { source: props.value } }).current;
  if (props.value !== seen.value) Object.assign(seen, { value: props.value, opened: { source: props.value } });
  const doc = useMemo(() => readHtml(seen.opened.source), [seen.opened]);

  function showSource(wanted: boolean): void {
    seen.opened = { source: props.value };
    setWantsSource(wanted);
  }

  function write(next: Node): void {
    seen.value = doc?.eq(next) ? seen.opened.source : writeHtml(next);
    props.onChange(seen.value);
  }

  function type(source: string): void {
    setWantsSource(true);
    props.onChange(source);
  }

  const toggle = (
    <Button
      small
      kind="quiet"
      icon={CodeXml}
      aria-pressed={wantsSource || !doc}
      disabled={!doc}
      onClick={() => showSource(!wantsSource)}
    >
      Source
    </Button>
  );
  if (doc && !wantsSource) return <Visual doc={doc} control={props.control} toggle={toggle} onChange={write} />;
  return (
    <div class="editor">
      <div class="toolbar">
        <span class="muted">
          {doc ? 'HTML' : 'Shown as source, because the visual editor would change this markup'}
        </span>
        {toggle}
      </div>
      <TextArea {...props} code onChange={type} />
    </div>
  );
}

type VisualProps = Omit<EditorProps<Node>, 'value'> & { doc: Node; toggle: VNode };

function Visual({ doc, control, toggle, onChange }: VisualProps): VNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const [state, setState] = useState(() => EditorState.create({ doc, plugins }));
  const [address, setAddress] = useState<string>();
  const report = useRef(onChange);
  report.current = onChange;

  useLayoutEffect(() => {
    const editor: EditorView = new EditorView(host.current, {
      state,
      // The Content-Security-Policy forbids inline styles, even in the detached document that parses pasted HTML.
      transformPastedHTML: (html) =>
        html
          .replace(/<style[\s\S]*?<\/style>/gi, '')
          .replace(/<[^<>]+>/g, (tag) => tag.replace(/\sstyle="[^"]*"/gi, '')),
      dispatchTransaction(transaction) {
        editor.updateState(editor.state.apply(transaction));
        setState(editor.state);
        if (transaction.docChanged) report.current(editor.state.doc);
      },
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    if (view.current?.state.doc !== doc) view.current?.updateState(EditorState.create({ doc, plugins }));
  }, [doc]);

  useLayoutEffect(() => {
    const given = Object.entries(control).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
    view.current?.setProps({
      attributes: { ...Object.fromEntries(given), class: 'prose', role: 'textbox', 'aria-multiline': 'true' },
    });
  }, [JSON.stringify(control)]);

  function run(command: Command): void {
    if (view.current) command(view.current.state, view.current.dispatch);
    setAddress(undefined);
    view.current?.focus();
  }

  function onAddressKey(event: KeyboardEvent): void {
    if (event.key !== 'Enter' && event.key !== 'Escape') return;
    event.preventDefault();
    run(event.key === 'Enter' ? setLink(address?.trim() ?? '') : () => false);
  }

  const tools = [
    { label: 'Bold', icon: Bold, isOn: marksIn(state, BOLD).length > 0, command: toggleStyle(BOLD) },
    { label: 'Italic', icon: Italic, isOn: marksIn(state, ITALIC).length > 0, command: toggleStyle(ITALIC) },
    { label: 'Heading', icon: Heading, isOn: isHeading(state), command: toggleHeading },
    { label: 'Bulleted list', icon: List, isOn: isInList(state, 'ul'), command: toggleList('ul') },
    { label: 'Numbered list', icon: ListOrdered, isOn: isInList(state, 'ol'), command: toggleList('ol') },
  ];
  return (
    <div class="editor">
      <div class="toolbar">
        <div class="row tight">
          {tools.map(({ label, icon, isOn, command }) => (
            <Button key={label} small icon={icon} label={label} aria-pressed={isOn} onClick={() => run(command)} />
          ))}
          <Button
            small
            icon={Link}
            label="Link"
            aria-pressed={marksIn(state, ['a']).length > 0}
            onClick={() => setAddress(linkAddress(state))}
          />
        </div>
        {toggle}
      </div>
      {address !== undefined && (
        <div class="toolbar">
          <input
            ref={takeFocus}
            aria-label="Link address"
            placeholder="https://… or empty for no link"
            value={address}
            onInput={(event) => setAddress(event.currentTarget.value)}
            onKeyDown={onAddressKey}
          />
          <Button small onClick={() => run(setLink(address.trim()))}>
            Apply
          </Button>
        </div>
      )}
      <div ref={host} />
    </div>
  );
}
