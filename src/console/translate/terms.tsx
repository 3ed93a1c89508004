import { useQuery } from '@tanstack/preact-query';
import { BookA } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Glossary, type GlossaryTerm } from '../../shared/glossary.ts';
import type { JsonValue } from '../../shared/json.ts';
import type { List } from '../../shared/replies/common.ts';
import type { GlossaryEntry } from '../../shared/replies/services.ts';
import { api } from '../api/client.ts';
import { useWorkspace, type Workspace } from '../api/workspace.ts';
import { plainText } from '../text/formats.ts';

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

export function Terms({ source, findTerms }: { source: JsonValue | undefined; findTerms: TermFinder }): VNode | null {
  const found = useMemo(() => findTerms(plainText(source)), [source, findTerms]);
  if (found.length === 0) return null;
  return (
    <ul class="row tight" aria-label="Glossary terms">
      {found.map(({ term, translation, note }) => (
        <li key={term} class="token">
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
        </li>
      ))}
    </ul>
  );
}
