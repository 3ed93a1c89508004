import { useQuery } from '@tanstack/preact-query';
import { BookA } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Glossary, type GlossaryTerm } from '../../shared/glossary.ts';
import type { JsonObject } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { GlossaryEntry } from '../../shared/replies/services.ts';
import { api, hasCode } from '../api/client.ts';
import { invalidate } from '../api/queries.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import { FormDialog } from '../form/form-dialog.tsx';
import { languageName } from '../lib/locales.ts';
import { toast } from '../ui/toast.tsx';
import type { Languages } from './pair.ts';

async function readGlossary(workspace: Workspace, locale: string): Promise<GlossaryEntry[]> {
  const terms: GlossaryEntry[] = [];
  for (let total = 1; terms.length < total; ) {
    const page = await api.get<List<GlossaryEntry>>(`${workspace.projectPath}/glossary`, {
      locale,
      limit: -1,
      skip: terms.length,
    });
    terms.push(...page.rows);
    total = page.total_rows;
  }
  return terms;
}

/** Lists the glossary terms that occur in a text, each once. */
export type TermFinder = (text: string) => GlossaryTerm[];

/** Loads the project's glossary for a pair of locales, and matches it by the rules that translation uses. */
export function useGlossary(from: string | undefined, to: string): TermFinder {
  const workspace = useWorkspace();
  const { data: terms } = useQuery({
    queryKey: [`${workspace.projectPath}/glossary`, 'all', to],
    queryFn: async () => {
      const locales = new Set([to, to.split('-')[0] ?? to]);
      return (await Promise.all([...locales].map((locale) => readGlossary(workspace, locale)))).flat();
    },
  });
  return useMemo(() => {
    const glossary = new Glossary(terms);
    return (text) => [...new Set(glossary.find(text, { from: from ?? 'und', to }).map(({ entry }) => entry))];
  }, [terms, from, to]);
}

/** With `onInsert`, each term is a button that puts its translation at the cursor. */
export function Terms({ terms, onInsert }: { terms: GlossaryTerm[]; onInsert?(text: string): void }): VNode {
  const Tag = onInsert ? 'button' : 'span';
  return (
    <ul class="row tight" aria-label="Glossary terms">
      {terms.map(({ term, translation, note }) => (
        <li key={term}>
          <Tag class="token" {...(onInsert && { type: 'button', onClick: () => onInsert(translation ?? term) })}>
            <BookA size={13} />
            <bdi>{term}</bdi>
            {translation ? (
              <>
                →{' '}
                <strong>
                  <bdi>{translation}</bdi>
                </strong>
              </>
            ) : (
              <span class="muted">stays as it is</span>
            )}
            {note && <span class="muted">{note}</span>}
          </Tag>
        </li>
      ))}
    </ul>
  );
}

type AddTermProps = { initial: JsonObject; languages: Languages; onAdd(): Promise<void>; onClose(): void };

/** Adds a term for the language that is being translated, which a translator may do too. */
export function AddTerm({ initial, languages: { from, to }, onAdd, onClose }: AddTermProps): VNode {
  const address = `${useWorkspace().projectPath}/glossary`;
  const schema = {
    required: ['term'],
    properties: {
      term: { type: 'string', title: from ? `Term in ${languageName(from)}` : 'Term' },
      translation: {
        type: 'string',
        title: `In ${languageName(to)}`,
        description: 'Without one the term stays as it is, as a brand name should.',
      },
      note: { type: 'string', description: 'For translators and language models.' },
    },
  };

  async function add(entry: JsonObject): Promise<void> {
    await api.post(address, { ...entry, translation: entry.translation || undefined, locale: to }).catch((error) => {
      throw hasCode(error, 'conflict')
        ? new Error('The glossary has this term already. An editor can change it.')
        : error;
    });
    await Promise.all([invalidate(address), onAdd()]);
    toast('Term added');
  }

  return <FormDialog title="Add a term" verb="Add" schema={schema} initial={initial} onSave={add} onClose={onClose} />;
}
