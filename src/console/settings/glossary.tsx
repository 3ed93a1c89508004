import { useQuery } from '@tanstack/preact-query';
import { BookA, Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { GlossaryEntry } from '../../shared/replies/services.ts';
import { api } from '../api/client.ts';
import { getQuery, invalidate } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { languageName } from '../lib/locales.ts';
import { path } from '../lib/route.ts';
import { Button } from '../ui/button.tsx';
import { SearchBox } from '../ui/inputs.tsx';
import { Empty, Loaded } from '../ui/loaded.tsx';
import { Card } from '../ui/page.tsx';
import { PAGE_ROWS, PagedTable } from '../ui/table.tsx';
import { RowActions } from './row-actions.tsx';

const SCHEMA = {
  required: ['term'],
  properties: {
    term: { type: 'string' },
    translation: { type: 'string', description: 'Without one the term stays as it is, as a brand name should.' },
    locale: { type: 'string', format: 'locale', title: 'Language of the translation' },
    sourceLocale: {
      type: 'string',
      format: 'locale',
      title: 'Language of the term',
      description: 'Any, when left empty.',
    },
    note: { type: 'string', description: 'For translators and language models.' },
    caseSensitive: {
      title: 'Letter case',
      oneOf: [
        { const: true, title: 'Must match' },
        { const: false, title: 'Does not matter' },
      ],
      description: 'When not set, it must match if the term has a capital.',
    },
  },
};

export function Glossary(): VNode {
  const workspace = useWorkspace();
  const mayEdit = workspace.can('editor');
  const address = `${workspace.projectPath}/glossary`;
  const [{ text, skip }, setView] = useState({ text: '', skip: 0 });
  const [editing, setEditing] = useState<Partial<GlossaryEntry>>();
  const query = useQuery(getQuery<List<GlossaryEntry>>(address, { text, skip, limit: PAGE_ROWS }));

  async function save(term: JsonObject): Promise<void> {
    await (editing?._doc ? api.put(address + path`/${editing._doc}`, term) : api.post(address, term));
    await invalidate(address);
  }

  return (
    <Card
      title="Glossary"
      hint="Terms that every service must translate your way, or leave alone."
      actions={
        mayEdit && (
          <Button kind="primary" icon={Plus} onClick={() => setEditing({})}>
            Add a term
          </Button>
        )
      }
    >
      <div class="filters">
        <SearchBox label="Find a term" value={text} onChange={(next) => setView({ text: next, skip: 0 })} />
      </div>
      <Loaded query={query}>
        {(list) => (
          <PagedTable
            list={list}
            columns={['Term', 'Translation', 'Language', 'Note', ...(mayEdit ? [''] : [])]}
            empty={<Empty icon={BookA} title={text ? 'No term begins that way' : 'No terms yet'} />}
            onSkip={(next) => setView({ text, skip: next })}
          >
            {(row) => (
              <tr key={row._doc}>
                <td class="lead">
                  <bdi>{row.term}</bdi>
                </td>
                <td>{row.translation ? <bdi>{row.translation}</bdi> : <span class="muted">Stays as it is</span>}</td>
                <td class="muted">{row.locale ? languageName(row.locale) : 'All'}</td>
                <td class="muted">{row.note}</td>
                {mayEdit && (
                  <RowActions
                    name={row.term}
                    onEdit={() => setEditing(row)}
                    onDelete={() => api.delete(address + path`/${row._doc}`).then(() => invalidate(address))}
                  >
                    Translations that are already made stay as they are.
                  </RowActions>
                )}
              </tr>
            )}
          </PagedTable>
        )}
      </Loaded>
      {editing && (
        <FormDialog
          title={editing._doc ? 'Edit the term' : 'Add a term'}
          verb="Save"
          schema={SCHEMA}
          initial={editing}
          onSave={save}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Card>
  );
}
