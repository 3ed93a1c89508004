/** Runs the visual editor's commands and keys without a browser. */
import { EditorState, TextSelection } from 'prosemirror-state';
import { plugins } from '../../src/console/text/visual/plugins.ts';

export const type = (text) => (state, dispatch) => dispatch(state.tr.insertText(text));

export const press = (key) => (state, dispatch) => {
  const view = { state, dispatch, endOfTextblock: () => state.selection.$from.parentOffset === 0 };
  return plugins.some((plugin) => plugin.props.handleKeyDown?.call(plugin, view, { key }));
};

/** Reads a text in which `|` marks the cursor, or `‹` and `›` a selection, and returns it after the commands. */
export function editAt(read, marked, commands) {
  const signs = marked.includes('‹') ? /[‹›]/g : /\|/g;
  const places = [];
  read(marked).descendants(({ text = '' }, at) => {
    for (const { index } of text.matchAll(signs)) places.push(at + index - places.length);
  });
  const doc = read(marked.replace(signs, ''));
  let state = EditorState.create({ doc, plugins, selection: TextSelection.create(doc, ...places) });
  for (const command of commands)
    command(state, (transaction) => {
      state = state.apply(transaction);
    });
  return state.doc;
}
