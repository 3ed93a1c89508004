import { baseKeymap, chainCommands, exitCode, splitBlockAs } from 'prosemirror-commands';
import { dropCursor } from 'prosemirror-dropcursor';
import { gapCursor } from 'prosemirror-gapcursor';
import { history, redo, undo } from 'prosemirror-history';
import { InputRule, inputRules, undoInputRule, wrappingInputRule } from 'prosemirror-inputrules';
import { keymap } from 'prosemirror-keymap';
import { liftListItem, sinkListItem, splitListItem } from 'prosemirror-schema-list';
import type { Command, Plugin } from 'prosemirror-state';
import { goToNextCell, tableEditing } from 'prosemirror-tables';
import { BOLD, ITALIC, retagged, setTextStyle, toggleStyle } from './commands.ts';
import { schema } from './schema.ts';

const { item, list, paragraph, quote } = schema.nodes;

const insertBreak: Command = (state, dispatch) => {
  dispatch?.(state.tr.replaceSelectionWith(schema.node('break')).scrollIntoView());
  return true;
};

/** A paragraph that is added after a WordPress block is such a block too. */
const splitWordPressBlock: Command = (state, dispatch) => {
  const { attrs, type } = state.selection.$from.parent;
  if (type !== paragraph || !/^<!-- wp:(paragraph|heading) /.test(attrs.lead)) return false;
  const block = { before: '\n\n', lead: '<!-- wp:paragraph -->\n', trail: '\n<!-- /wp:paragraph -->' };
  return splitBlockAs((_, isAtEnd) => (isAtEnd ? { type, attrs: block } : null))(state, dispatch);
};

/** Moves a list item one level in. A list that this starts is of the same kind as the outer one. */
const sinkItem: Command = (state, dispatch) =>
  sinkListItem(item)(state, (tr) => {
    const { $from } = tr.selection;
    const isNew = $from.depth > 4 && $from.node(-2).type === list && $from.index(-2) === 0;
    dispatch?.(isNew ? tr.setNodeAttribute($from.before(-2), 'tag', $from.node(-4).attrs.tag) : tr);
  });

const headingRule = new InputRule(/^(#{1,6}) $/, ({ tr, selection: { $from } }, [, hashes = ''], from, to) =>
  tr.delete(from, to).setNodeMarkup($from.before(), null, retagged($from.parent.attrs, `h${hashes.length}`)),
);

export const plugins: Plugin[] = [
  history(),
  inputRules({
    rules: [
      headingRule,
      wrappingInputRule(/^[-*] $/, list, { tag: 'ul' }, () => false),
      wrappingInputRule(/^1\. $/, list, { tag: 'ol' }, () => false),
      wrappingInputRule(/^> $/, quote),
    ],
  }),
  keymap({
    'Mod-z': undo,
    'Mod-y': redo,
    'Shift-Mod-z': redo,
    'Mod-b': toggleStyle(BOLD),
    'Mod-i': toggleStyle(ITALIC),
    ...Object.fromEntries([0, 1, 2, 3, 4, 5, 6].map((it) => [`Shift-Ctrl-${it}`, setTextStyle(it ? `h${it}` : 'p')])),
    'Shift-Enter': chainCommands(exitCode, insertBreak),
    Enter: chainCommands(splitListItem(item), splitWordPressBlock),
    Backspace: undoInputRule,
    // Where Tab has nothing to do it leaves the editor, so the keyboard is never trapped.
    Tab: chainCommands(goToNextCell(1), sinkItem),
    'Shift-Tab': chainCommands(goToNextCell(-1), liftListItem(item)),
  }),
  keymap(baseKeymap),
  dropCursor({ color: 'var(--accent)', width: 2 }),
  gapCursor(),
  tableEditing(),
];
