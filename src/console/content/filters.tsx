import type { VNode } from 'preact';
import { useWorkspace } from '../api/workspace.ts';
import { languageName } from '../lib/locales.ts';
import { PUBLICATION_STATES } from '../publishing/chips.tsx';
import { SearchBox, Select } from '../ui/inputs.tsx';
import { STATES } from '../ui/state.tsx';
import type { View } from './live-content.ts';

const SORTS = [
  ['changed', 'Longest unchanged'],
  ['-created', 'Newest'],
  ['created', 'Oldest'],
  ['name', 'A to Z'],
  ['-name', 'Z to A'],
] as const;

const optionsOf = (states: Record<string, { label: string }>): [string, string][] =>
  Object.entries(states).map(([key, { label }]) => [key, label]);

export function Filters({ view, onChange }: { view: View; onChange(change: View): void }): VNode {
  const workspace = useWorkspace();
  const { search, type, state, locale, publication, sort, folder } = view;
  const locales = [...new Set([...workspace.project.locales, ...(locale ? [locale] : [])])];
  return (
    <div class="filters">
      <SearchBox
        label={folder ? 'Search this folder' : 'Search in any language'}
        value={search}
        onChange={(text) => onChange({ search: text })}
      />
      <Select
        label="Type"
        none="All types"
        value={type}
        options={workspace.types.map(({ _qname }) => [_qname, workspace.nameOf(_qname)])}
        onChange={(next) => onChange({ type: next })}
      />
      {workspace.can('translator') && (
        <>
          <Select
            label="Status"
            none="Any status"
            value={publication}
            options={optionsOf(PUBLICATION_STATES)}
            onChange={(next) => onChange({ publication: next })}
          />
          <Select
            label="Translation state"
            none="Any translation"
            value={state}
            options={optionsOf(STATES)}
            onChange={(next) => onChange({ state: next, ...(!next && { locale: '' }) })}
          />
        </>
      )}
      {state && (
        <Select
          label="Language"
          none="In any language"
          value={locale}
          options={locales.map((it) => [it, languageName(it)])}
          onChange={(next) => onChange({ locale: next })}
        />
      )}
      <Select
        label="Order"
        none={search ? 'Best match' : 'Last changed'}
        value={sort}
        options={[...SORTS]}
        onChange={(next) => onChange({ sort: next })}
      />
    </div>
  );
}
