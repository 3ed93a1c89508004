import { useQuery } from '@tanstack/preact-query';
import { FileText, Plus, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ContentRow } from '../api/nodes.ts';
import { titleOf } from '../api/nodes.ts';
import { polledQuery } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { useObservable } from '../lib/observable.ts';
import { navigate, type Params, path, redirect, route, withParams } from '../lib/route.ts';
import { Ago } from '../ui/ago.tsx';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/choice.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { SearchBox, Select } from '../ui/inputs.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { PageHeader } from '../ui/page.tsx';
import { LocaleChip, STATES } from '../ui/state.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { type LiveContent, liveContent } from './live-content.ts';

const MAX_CHIPS = 12;

export function ContentPage(): VNode {
  const workspace = useWorkspace();
  const { search, type, state, locale, skip } = useObservable(route).params;
  const [isChoosing, setChoosing] = useState(false);
  const isFiltered = Boolean(search || type || state);
  const seesStatus = workspace.can('translator');
  const filter = { search, state, locale, query: type ? { _type: type } : {} };
  const query = useQuery(
    polledQuery<LiveContent>([workspace.branchPath, 'content', filter, skip], 2000, (last) =>
      liveContent(workspace, filter, { skip, limit: PAGE_ROWS }, last),
    ),
  );
  const narrow = (change: Params): void =>
    redirect(withParams('#/content', { search, type, state, locale, ...change }));
  const locales = [...new Set([...workspace.project.locales, ...(locale ? [locale] : [])])];
  const empty = isFiltered ? (
    <Empty icon={SearchX} title="Nothing matches">
      {search && 'Search finds whole words. '}
      <a href="#/content">Show all content</a>
    </Empty>
  ) : (
    <Empty icon={FileText} title="No content yet">
      {workspace.can('editor') && 'Choose New to write the first piece.'}
    </Empty>
  );

  function create(): void {
    if (workspace.types.length > 1) setChoosing(true);
    else navigate('#/new/n:node');
  }

  return (
    <>
      <PageHeader title="Content">
        {workspace.can('editor') && (
          <Button kind="primary" icon={Plus} onClick={create}>
            New
          </Button>
        )}
      </PageHeader>
      <div class="filters">
        <SearchBox label="Search in any language" value={search} onChange={(text) => narrow({ search: text })} />
        <Select
          label="Type"
          none="All types"
          value={type}
          options={workspace.types.map(({ _qname }) => [_qname, workspace.nameOf(_qname)])}
          onChange={(next) => narrow({ type: next })}
        />
        {seesStatus && (
          <Select
            label="State"
            none="Any state"
            value={state}
            options={Object.entries(STATES).map(([key, { label }]) => [key, label])}
            onChange={(next) => narrow({ state: next, ...(!next && { locale: '' }) })}
          />
        )}
        {state && (
          <Select
            label="Language"
            none="In any language"
            value={locale}
            options={locales.map((it) => [it, languageName(it)])}
            onChange={(next) => narrow({ locale: next })}
          />
        )}
      </div>
      <Loaded query={query}>
        {(list) => (
          <div class="card">
            <PagedTable
              list={list}
              columns={['Title', 'Type', ...(seesStatus ? ['Translations'] : []), 'Changed']}
              empty={empty}
              onSkip={(next) => narrow({ skip: next || undefined })}
            >
              {(row) => <Row key={row.node._doc} {...row} />}
            </PagedTable>
          </div>
        )}
      </Loaded>
      {isChoosing && <TypeChooser onClose={() => setChoosing(false)} />}
    </>
  );
}

function Row({ node, status }: ContentRow): VNode {
  const workspace = useWorkspace();
  const href = path`#/content/${node._doc}`;
  // When not all chips fit, those that are not up to date go first.
  const ordered =
    status.length > MAX_CHIPS ? status.toSorted((a, b) => +(a.state === 'current') - +(b.state === 'current')) : status;
  return (
    <tr>
      <td class="lead">
        <a class="clamp" href={href}>
          <bdi>{titleOf(node)}</bdi>
        </a>
      </td>
      <td class="muted">{workspace.nameOf(node._type)}</td>
      {workspace.can('translator') && (
        <td class="chips">
          <div class="row tight">
            {ordered.slice(0, MAX_CHIPS).map((it) => (
              <LocaleChip key={it.translationId ?? it.locale} master={node._doc} status={it} />
            ))}
            {status.length > MAX_CHIPS && (
              <a class="chip" href={href}>
                {status.length - MAX_CHIPS} more
              </a>
            )}
          </div>
        </td>
      )}
      <td class="muted nowrap">
        <Ago ms={node._system.modified_on.ms} />
      </td>
    </tr>
  );
}

function TypeChooser({ onClose }: { onClose(): void }): VNode {
  const workspace = useWorkspace();
  return (
    <Dialog title="What would you like to create?" onClose={onClose}>
      <div class="choices">
        {workspace.types.map(({ _qname, description }) => (
          <Choice
            key={_qname}
            title={workspace.nameOf(_qname)}
            hint={description ?? _qname}
            href={path`#/new/${_qname}`}
          />
        ))}
      </div>
    </Dialog>
  );
}
