import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { EditorState, Transaction } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const LOOK = [
  EditorView.theme({
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { font: '13px/1.65 var(--mono)' },
    '.cm-content': { padding: '10px 0', caretColor: 'var(--text)' },
    '.cm-gutters': { background: 'none', border: 'none', color: 'var(--muted)', padding: '0 6px' },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, color: 'var(--accent-text)' },
      { tag: [tags.number, tags.bool, tags.null], color: 'var(--warn)' },
    ]),
  ),
];

type Props = { label: string; text: string; readOnly?: boolean; onChange(text: string): void };

export function CodeEditor(props: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    // In a shadow root CodeMirror adopts its style sheet. Elsewhere it adds a <style>, which the policy forbids.
    const root = host.current?.attachShadow({ mode: 'open' });
    const extensions = [
      LOOK,
      json(),
      history(),
      lineNumbers(),
      indentOnInput(),
      bracketMatching(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorState.readOnly.of(props.readOnly ?? false),
      EditorView.contentAttributes.of({ 'aria-label': props.label }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && state.doc.toString() !== latest.current.text) latest.current.onChange(state.doc.toString());
      }),
    ];
    view.current = new EditorView({ root, parent: root, doc: props.text, extensions });
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const doc = view.current?.state.doc;
    if (!doc || doc.toString() === props.text) return;
    const changes = { from: 0, to: doc.length, insert: props.text };
    view.current?.dispatch({ changes, annotations: Transaction.addToHistory.of(false) });
  }, [props.text]);

  return <div ref={host} class="editor" dir="ltr" />;
}
