import { FileText, Folder, Image, Paperclip } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { List } from '../../shared/replies/common.ts';
import type { StatusRow } from '../../shared/replies/translation.ts';
import { folderAddress, isFolder } from '../api/folders.ts';
import { titleOf } from '../api/nodes.ts';
import { useWorkspace } from '../api/workspace.ts';
import { path } from '../lib/route.ts';
import { count } from '../lib/wording.ts';
import { PublicationChips } from '../publishing/chips.tsx';
import { Ago } from '../ui/ago.tsx';
import { LocaleChip } from '../ui/state.tsx';
import { PagedTable } from '../ui/table.tsx';
import { BulkActions } from './bulk-actions.tsx';
import type { ListRow, View } from './live-content.ts';

const MAX_CHIPS = 12;
/** The most nodes that can be published in one commit. */
const MAX_SELECTED = 200;

type Props = {
  list: List<ListRow>;
  view: View;
  filters: ComponentChildren;
  empty: ComponentChildren;
  onSkip(skip: number): void;
};

/** The rows of the content list. A selection lasts from page to page, and ends when the filters change. */
export function ContentTable({ list, view, filters, empty, onSkip }: Props): VNode {
  const workspace = useWorkspace();
  const [ticked, setTicked] = useState<ListRow[]>([]);
  useEffect(() => setTicked([]), [JSON.stringify({ ...view, skip: undefined })]);
  const among = (rows: ListRow[], row: ListRow): ListRow | undefined =>
    rows.find(({ node }) => node._doc === row.node._doc);
  const selected = ticked.map((row) => among(list.rows, row) ?? row);
  const showsStatus = list.rows.some(({ publication }) => publication);
  const showsTranslations = list.rows.some(({ status }) => status.length > 0);

  function tickBox(label: string, rows: ListRow[]): VNode {
    const others = selected.filter((row) => !among(rows, row));
    const here = selected.length - others.length;
    return (
      <input
        type="checkbox"
        aria-label={label}
        checked={here === rows.length}
        indeterminate={here > 0 && here < rows.length}
        disabled={here < rows.length && others.length + rows.length > MAX_SELECTED}
        onChange={(event) => setTicked(event.currentTarget.checked ? [...others, ...rows] : others)}
      />
    );
  }

  const mayEdit = workspace.can('editor');
  const columns = [
    ...(mayEdit ? [tickBox('Select all on this page', list.rows)] : []),
    'Title',
    'Type',
    ...(showsStatus ? ['Status'] : []),
    ...(showsTranslations ? ['Translations'] : []),
    'Changed',
  ];
  return (
    <>
      {filters}
      <div class="card">
        <PagedTable list={list} columns={columns} empty={empty} onSkip={onSkip}>
          {(row) => (
            <tr key={row.node._doc}>
              {mayEdit && <td class="tick">{tickBox(`Select ${titleOf(row.node)}`, [row])}</td>}
              <NameCells {...row} />
              {showsStatus && (
                <td>
                  <PublicationChips {...row} />
                </td>
              )}
              {showsTranslations && (
                <td class="chips">
                  <LocaleChips master={row.node._doc} status={row.status} />
                </td>
              )}
              <td class="muted nowrap">
                <Ago ms={row.node._system.modified_on.ms} />
              </td>
            </tr>
          )}
        </PagedTable>
      </div>
      {selected.length > 0 && <BulkActions rows={selected} onDone={() => setTicked([])} />}
    </>
  );
}

function NameCells({ node, childCount }: ListRow): VNode {
  const workspace = useWorkspace();
  const holdsItems = isFolder(workspace, node, childCount);
  const file = node._type === 'n:node' ? node._attachments?.default : undefined;
  const [Icon, plainKind] = holdsItems
    ? [Folder, 'Folder']
    : file
      ? file.contentType.startsWith('image/')
        ? [Image, 'Image']
        : [Paperclip, 'File']
      : [FileText, undefined];
  return (
    <>
      <td class="lead">
        <a
          class={holdsItems ? 'named folder' : 'named'}
          href={holdsItems ? folderAddress(node._doc) : path`#/content/${node._doc}`}
        >
          <Icon size={16} />
          <bdi class="clamp">{titleOf(node)}</bdi>
        </a>
      </td>
      <td class="muted nowrap">
        {(node._type === 'n:node' && plainKind) || workspace.nameOf(node._type)}
        {holdsItems && childCount !== undefined && ` · ${count(childCount, 'item')}`}
      </td>
    </>
  );
}

function LocaleChips({ master, status }: { master: string; status: StatusRow[] }): VNode {
  // When not all chips fit, those that are not up to date go first.
  const ordered =
    status.length > MAX_CHIPS ? status.toSorted((a, b) => +(a.state === 'current') - +(b.state === 'current')) : status;
  return (
    <div class="row tight">
      {ordered.slice(0, MAX_CHIPS).map((it) => (
        <LocaleChip key={it.translationId ?? it.locale} master={master} status={it} />
      ))}
      {status.length > MAX_CHIPS && (
        <a class="chip" href={path`#/content/${master}`}>
          {status.length - MAX_CHIPS} more
        </a>
      )}
    </div>
  );
}
