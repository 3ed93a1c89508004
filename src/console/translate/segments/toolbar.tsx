import { Keyboard } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SegmentRow } from '../../../shared/replies/translation.ts';
import { MODIFIER } from '../../lib/use-shortcut.ts';
import { number } from '../../lib/wording.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { SearchBox } from '../../ui/inputs.tsx';
import { Table } from '../../ui/table.tsx';
import { FILTERS, type Filter } from './review.ts';
import type { SegmentView } from './use-view.ts';

const KEYS = [
  ['Enter', 'Confirm this sentence, and go to the next'],
  ['↓ ↑', 'Next or previous sentence. What you typed is saved'],
  [
    'Alt+↓ Alt+↑',
    'Next or previous that is unreviewed or has a warning. From elsewhere on the page, Alt+↓ goes to the sentence that is open',
  ],
  ['Ctrl+1 to Ctrl+4', 'Use a suggestion'],
  ['Ctrl+0', 'Copy the original'],
  ['Ctrl+,', 'Place the next missing piece, around the selected words if there are any'],
  ['Esc', 'Go back to the saved wording'],
  [`${MODIFIER}+S`, 'Save'],
  [`${MODIFIER}+Enter`, 'Approve the whole translation, and open the next'],
  [`${MODIFIER}+] ${MODIFIER}+[`, 'Next or previous translation in the queue'],
];

type Props = { rows: readonly SegmentRow[]; view: SegmentView; isChanged: boolean };

/** The filters with their counts, the search, and the list of keys. */
export function SegmentToolbar({ rows, view, isChanged }: Props): VNode {
  const [showsKeys, setShowsKeys] = useState(false);
  return (
    <div class="filters segment-filters">
      <fieldset class="row tight grow" aria-label="Sentences to show">
        {Object.entries(FILTERS).map(([name, { label, has }]) => {
          const found = rows.filter(has).length;
          const isOffered = name === view.filter || name === 'all' || (found > 0 && (name !== 'changed' || isChanged));
          return (
            isOffered && (
              <Button
                key={name}
                small
                kind="quiet"
                aria-pressed={name === view.filter}
                onClick={() => view.narrow(name as Filter, view.search)}
              >
                {label} <span class="tally">{number(found)}</span>
              </Button>
            )
          );
        })}
      </fieldset>
      <SearchBox
        label="Find in either language"
        value={view.search}
        onChange={(text) => view.narrow(view.filter, text)}
      />
      <Button icon={Keyboard} label="Keyboard shortcuts" onClick={() => setShowsKeys(true)} />
      {showsKeys && (
        <Dialog wide title="Keyboard shortcuts" onClose={() => setShowsKeys(false)}>
          <Table columns={['Keys', 'Do']}>
            {KEYS.map(([keys, effect]) => (
              <tr key={keys}>
                <td class="nowrap">
                  <strong>{keys}</strong>
                </td>
                <td>{effect}</td>
              </tr>
            ))}
          </Table>
        </Dialog>
      )}
    </div>
  );
}
